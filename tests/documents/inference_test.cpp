// The tables, keys, names and types of documents that have no XSD.

#include "tests/documents/support.hpp"
#include "tests/support/servers.hpp"

namespace sqlxml::test {
namespace {

using Inference = DocumentTest;

TEST_F(Inference, RepeatedElementsAreTablesAndWrappersAreNot) {
  EXPECT_EQ(load(R"(<shop><orders>
      <order id="7"><to><city>Oslo</city></to><lines><line sku="a">2</line><line sku="b">1</line></lines></order>
      <order id="8"><lines><line sku="a">5</line></lines></order></orders></shop>)"),
            "order: 2 rows\nline: 3 rows, in order\n");
  EXPECT_EQ(columns("order"), "id INTEGER!*, to_city TEXT");
  EXPECT_EQ(columns("line"),
            "_id INTEGER!*, order_id INTEGER!>order, _position INTEGER!, line INTEGER, sku TEXT");
  EXPECT_EQ(rows("line"), "1,7,1,2,'a';2,7,2,1,'b';3,8,1,5,'a';");
  EXPECT_EQ(load("<a><b>1</b><b>2</b></a>", "--quiet"), "");
}

TEST_F(Inference, AnIdentifierIsTheKeyOnlyIfEveryRowHasItsOwn) {
  load(R"(<r><p id="1"/><p id="1"/></r>)");
  EXPECT_EQ(columns("p"), "_id INTEGER!*, id INTEGER");
  load(R"(<r><p id="1"/><p/></r>)");
  EXPECT_EQ(columns("p"), "_id INTEGER!*, id INTEGER");
  load(R"(<r><p code="1"/><p code="2"/></r>)");
  EXPECT_EQ(columns("p"), "_id INTEGER!*, code INTEGER");
  load(R"(<r><p><q id="1"/><q id="2"/></p><p/></r>)");
  EXPECT_THAT(columns("q"), StartsWith("_id INTEGER!*"));
  load("<r><p><q>1</q><q>2</q><PId>y</PId></p><p><PId>x</PId></p></r>");
  EXPECT_EQ(columns("p"), "_position INTEGER!, PId TEXT!*");
  EXPECT_EQ(rows("q"), "1,'y',1,1;2,'y',2,2;");
}

TEST_F(Inference, ValuesOutsideTheRowsGetATableWithARowForEachFile) {
  dir.write("second.xml", R"(<feed day="2"><e>c</e></feed>)");
  EXPECT_EQ(load(R"(<feed day="1"><e>a</e><e>b</e></feed>)", "second.xml"),
            "feed: 2 rows\ne: 3 rows, in feed\n");
  EXPECT_EQ(query("SELECT day, e FROM feed JOIN e ON feed_id = feed._id"), "1,'a';1,'b';2,'c';");
  EXPECT_EQ(load("<people><person><name>Ann</name></person></people>"), "person: 1 row\n");
  EXPECT_THAT(load("<nothing/>"), HasSubstr("there is no data"));
}

TEST_F(Inference, ARecursionIsATableThatRefersToItself) {
  EXPECT_EQ(
      load(R"(<org><unit n="a"><units><unit n="b"><units><unit n="c"/></units></unit></units></unit></org>)"),
      "unit: 3 rows, in unit\n");
  EXPECT_EQ(columns("unit"), "_id INTEGER!*, parent_id INTEGER>unit, _position INTEGER!, n TEXT");
  EXPECT_EQ(rows("unit"), "1,NULL,1,'a';2,1,1,'b';3,2,1,'c';");
  std::string deep;
  for (int i = 0; i < 5000; ++i) deep += "<n v='1'>";
  for (int i = 0; i < 5000; ++i) deep += "</n>";
  EXPECT_EQ(load(deep), "n: 5000 rows, in n\n");
  // A value that is named like its row is no recursion.
  EXPECT_EQ(load("<r><name><name>x</name></name><name><name>y</name></name></r>"), "name: 2 rows\n");
}

TEST_F(Inference, MixedContentIsAnXmlColumn) {
  load("<r><p><t>a <b>bold</b> word</t></p><p><t>1 &lt; 2</t></p></r>");
  EXPECT_EQ(columns("p"), "_id INTEGER!*, t XML");
  EXPECT_EQ(rows("p"), "1,'a <b>bold</b> word';2,'1 &lt; 2';");
  EXPECT_THAT(load("<r><p a='1'/><p a='2'/>oops</r>"),
              HasSubstr("line 1, column 28: /r has text among its elements"));
}

TEST_F(Inference, ATypeHoldsEveryValueAsItWasWritten) {
  const std::vector<std::array<std::string, 3>> cases{
      {"1", "-9223372036854775808", "INTEGER"},
      {"1", "9223372036854775808", "TEXT"},
      {"1", "007", "TEXT"},
      {"1", "+49", "TEXT"},
      {"1", "-0", "TEXT"},
      {"1", " 2", "TEXT"},
      {"1", "", "TEXT"},
      {"1", "1e3", "TEXT"},
      {"1.50", "20.00", "NUMERIC(18,2)"},
      {"1.5", "20", "NUMERIC"},
      {"1.1", "1.10", "TEXT"},
      {"true", "false", "BOOLEAN"},
      {"true", "0", "TEXT"},
      {"2024-02-29", "0001-01-01", "DATE"},
      {"2024-02-29", "2023-02-29", "TEXT"},
      {"2024-02-29T01:02:03.120", "2024-02-29T01:02:03.000", "TIMESTAMP(3)"},
      {"2024-02-29T01:02:03Z", "2024-02-29T01:02:03Z", "TEXT"},
      {"01:02:03", "23:59:59", "TIME"},
  };
  for (const auto& [first, second, type] : cases) {
    load(fmt::format(R"(<t><row v="{}"/><row v="{}"/></t>)", first, second));
    EXPECT_EQ(columns("t"), "v " + type) << first << " and " << second;
  }
}

TEST_F(Inference, AbsentEmptyAndNilStayDistinct) {
  load(fmt::format(R"(<t {}><row><v/></row><row/><row><v xsi:nil="true"/></row></t>)", declare_xsi));
  EXPECT_EQ(columns("t"), "v_present BOOLEAN, v TEXT");
  EXPECT_EQ(rows("t"), "1,'';NULL,NULL;1,NULL;");
}

TEST_F(Inference, ClashesAreSettledWhateverTheOrder) {
  load(
      R"(<t xmlns:p="urn:p"><row a="1"><p:a>2</p:a><a>3</a><A>4</A><a_2>5</a_2><x_x0020_y>6</x_x0020_y></row></t>)");
  const std::string sql = R"(SELECT A, a_2, a_3, a_4, a_attr, "x y" FROM t)";
  EXPECT_EQ(query(sql), "4,5,3,2,1,6;");
  load(
      R"(<t xmlns:q="urn:p"><row a="1"><x_x0020_y>6</x_x0020_y><a_2>5</a_2><A>4</A><a>3</a><q:a>2</q:a></row></t>)");
  EXPECT_EQ(query(sql), "4,5,3,2,1,6;");
  EXPECT_EQ(load("<r><a><n>1</n><n>2</n></a><b><n>3</n><n>4</n></b></r>"), "a_n: 2 rows\nb_n: 2 rows\n");
}

TEST_F(Inference, NamesStayNamesInSql) {
  const std::string table = "_x0022__x003B_DROP_x0020_TABLE_x0020_x_x003B_--";
  const std::string long_name(70, 'n');
  const std::string document = fmt::format(
      R"(<r><{0} xmin="1" {1}1="2" {1}2="3" _x0000_="4"><sqlite_master/><sqlite_master/></{0}><{0}/></r>)",
      table, long_name);
  EXPECT_EQ(load(document), "\";DROP TABLE x;--: 2 rows\n_sqlite_master: 2 rows, in \";DROP TABLE x;--\n");
  const PostgresServer server;
  ASSERT_EQ(run_sqlxml({"import", dir.path("in.xml"), "--into", server.url()}).status, 0);
  EXPECT_EQ(server.sql(R"(SELECT xmin_, t FROM """;DROP TABLE x;--" t WHERE _id = 1)"), "1|(1,1,2,3,4)");
}

TEST_F(Inference, ADocumentPastALimitIsRefused) {
  const auto repeated = [](int count, const std::string& pattern) {
    std::string text;
    for (int i = 0; i < count; ++i) text += fmt::format(fmt::runtime(pattern), i);
    return text;
  };
  EXPECT_THAT(load("<r>" + repeated(1600, "<c{0}>1</c{0}>") + "</r>"), HasSubstr("limit of 1600 columns"));
  EXPECT_THAT(load("<r>" + repeated(2001, "<t{0}/><t{0}/>") + "</r>"), HasSubstr("limit of 2000 tables"));
  // These two end before the reader finds that the root is never closed.
  EXPECT_THAT(load("<r>" + repeated(4000, "<c{0}/>")),
              HasSubstr("limit of 3600 distinct names in one element"));
  EXPECT_THAT(load("<r>" + repeated(1000, "<t{0}>" + repeated(60, "<c{0}/>") + "</t{0}>")),
              HasSubstr("limit of 50000 distinct paths"));
  EXPECT_THAT(load(repeated(200, "<e{0}>")), HasSubstr("limit of 190 levels"));
  EXPECT_THAT(dir.list(), ElementsAre("in.xml"));
}

TEST_F(Inference, ReadsAPipeAndEveryFormat) {
  dir.write("in.xml", R"(<r><p a="1"><q>x</q><q>y</q></p><p a="2"/></r>)");
  for (const std::string feed : {"cat in.xml", "gzip < in.xml", "sqlxml convert in.xml --to binxml",
                                 "sqlxml convert in.xml --to nbfx | base64"}) {
    EXPECT_EQ(shell("rm -f t.db; " + feed + " | sqlxml import - --into t.db").err,
              "p: 2 rows\nq: 2 rows, in p\n")
        << feed;
  }
  EXPECT_THAT(shell("sqlxml import in.xml --into -").out, HasSubstr(R"(CREATE TABLE "q")"));
  EXPECT_THAT(shell("head -c 20 in.xml | sqlxml import - --into u.db").err,
              HasSubstr("standard input, line 1"));
}

TEST_F(Inference, MixedOutermostRowsKeepTheirOrder) {
  load("<doc><h>A</h><p>1</p><p>2</p><h>B</h><p>3</p></doc>");
  EXPECT_EQ(query("SELECT _position FROM h") + query("SELECT _position FROM p"), "1;4;2;3;5;");
}

TEST_F(Inference, StrayTextInOneRecordGetsAWarning) {
  std::string records;
  for (int i = 0; i < 30; ++i) records += "<p><a>1</a></p>";
  EXPECT_THAT(load("<r>" + records + "<p><a>1</a>'</p></r>"), HasSubstr("/r/p has text among its elements"));
}

}  // namespace
}  // namespace sqlxml::test
