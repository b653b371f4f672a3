// --nest, --attributes, --root and --row.
#include "sqlxml/sources/memory_source.hpp"
#include "tests/shapes/support.hpp"

namespace sqlxml::test {
namespace {

using Nest = ShopTest;

TEST_F(Nest, PutsRowsAfterTheirParentsColumnsAndKeepsThoseWithoutAParent) {
  EXPECT_EQ(
      exported("--table orders --table lines --nest lines --exclude-column total --exclude-column customer"),
      "<main><lines><row><order_id>99</order_id><n>1</n><sku>x</sku></row></lines><orders>"
      "<row><id>10</id><lines><order_id>10</order_id><n>1</n><sku>a</sku></lines>"
      "<lines><order_id>10</order_id><n>2</n><sku>b</sku></lines></row>"
      "<row><id>11</id></row><row><id>12</id><lines><order_id>12</order_id><n>1</n></lines></row></orders></"
      "main>");
}

TEST_F(Nest, KeepsTheChildrenOfARowThatHasNoParent) {
  EXPECT_EQ(exported("--schema main --nest lines --nest orders --attributes --root Shop --row Top"),
            R"(<Shop><customers><Top id="1" name="Ann"><orders id="10" customer="1" total="5.00">)"
            R"(<lines order_id="10" n="1" sku="a"/><lines order_id="10" n="2" sku="b"/></orders>)"
            R"(<orders id="11" customer="1" total="7.50"/></Top><Top id="2" name="Bob"/></customers>)"
            R"(<lines><Top order_id="99" n="1" sku="x"/></lines>)"
            R"(<orders><Top id="12"><lines order_id="12" n="1"/></Top></orders></Shop>)");
}

TEST_F(Nest, LeavesARowWhoseParentIsFilteredOutInItsOwnTable) {
  exported("--nest lines --where 'orders:id > 10'");
  EXPECT_EQ(xpath(dir.read("out.xml"), "concat(count(//lines/row), ' ', count(//orders/row/lines))"), "3 1");
}

TEST_F(Nest, ListsTheKeysThatCouldServe) {
  dir.sqlite("db", R"(CREATE TABLE a (id INTEGER PRIMARY KEY); CREATE TABLE b (id INTEGER PRIMARY KEY);
      CREATE TABLE c (first INT REFERENCES a, second INT REFERENCES a, other INT REFERENCES b);
      INSERT INTO a VALUES (1), (2); INSERT INTO b VALUES (3); INSERT INTO c VALUES (1, 2, 3);)");
  EXPECT_THAT(
      error_of_export("--nest c", "db"),
      HasSubstr(
          R"(choose --nest 'c:other' (into "b") or --nest 'c:first' (into "a") or --nest 'c:second' (into "a"))"));
  EXPECT_THAT(exported("--nest c:second --attributes", "db"), HasSubstr(R"(<row id="2"><c )"));
  EXPECT_THAT(exported("--nest c:b --attributes", "db"), HasSubstr(R"(<row id="3"><c )"));
  EXPECT_THAT(exported("--nest c --exclude-table a --attributes", "db"), HasSubstr(R"(<row id="3"><c )"));
  EXPECT_THAT(error_of_export("--nest c:secnod", "db"), HasSubstr(R"(did you mean "second"?)"));
  EXPECT_THAT(error_of_export("--nest c:first --nest c:other", "db"), HasSubstr("two places"));
  EXPECT_THAT(error_of_export("--nest a", "db"), HasSubstr("no foreign key"));
  EXPECT_THAT(error_of_export("--nest line"), HasSubstr(R"(did you mean "lines"?)"));
}

TEST_F(Nest, RefusesWhatHasNoOnePlace) {
  dir.sqlite("db", R"(CREATE TABLE a (id INTEGER PRIMARY KEY, to_b INT REFERENCES b);
      CREATE TABLE b (id INTEGER PRIMARY KEY, a INT REFERENCES a);
      CREATE TABLE p (k TEXT COLLATE NOCASE); CREATE TABLE c (k TEXT REFERENCES p (k));
      INSERT INTO p VALUES ('x'), ('X'); INSERT INTO c VALUES ('x');)");
  EXPECT_THAT(error_of_export("--nest a --nest b", "db"), HasSubstr(R"("a" inside "b" inside "a")"));
  EXPECT_THAT(error_of_export("--nest a", "db"), HasSubstr(R"(two kinds of element named "a")"));
  EXPECT_THAT(error_of_export("--nest c", "db"),
              HasSubstr(R"(row 1: its key (k) = ('x') refers to several rows of "p")"));
}

class Trees : public ShopTest {
 protected:
  void make_tree(const std::string& rows) {
    dir.sqlite("db", "CREATE TABLE t (id INTEGER PRIMARY KEY, up INT REFERENCES t); INSERT INTO t " + rows);
  }
};

TEST_F(Trees, ComeFromATableThatRefersToItself) {
  make_tree("VALUES (1, 4), (2, NULL), (3, 2), (4, 2), (5, 9)");
  EXPECT_EQ(
      exported("--table t --nest t --attributes", "db"),
      R"(<t><row id="2"><t id="3" up="2"/><t id="4" up="2"><t id="1" up="4"/></t></row><row id="5" up="9"/></t>)");
  exported("--table t --nest t --indent --where 'id IN (1, 4)'", "db");
  EXPECT_EQ(dir.read("out.xml"),
            "<t>\n  <row>\n    <id>4</id>\n    <up>2</up>\n    <t>\n      <id>1</id>\n      <up>4</up>\n    "
            "</t>\n  </row>\n</t>\n");
}

TEST_F(Trees, MayHaveNoCycle) {
  make_tree("VALUES (1, NULL), (2, 3), (3, 2), (4, 4)");
  EXPECT_THAT(error_of_export("--nest t", "db"),
              HasSubstr("row 2: the row with (id) = (2) has no place in a tree"));
  EXPECT_THAT(error_of_export("--nest t --where 'id <> 2'", "db"), HasSubstr("(id) = (4)"));
  const std::string from_two = with_template(
      R"(<all><n sql:rows="t" sql:where="id = 2" id="{id}"><n sql:rows="t" sql:recursive="true"/></n></all>)");
  EXPECT_THAT(shell("sqlxml export db " + from_two).err, HasSubstr("(id) = (2) would be inside itself"));
}

TEST_F(Trees, MayBeThousandsOfLevelsDeep) {
  make_tree("SELECT value, nullif(value - 1, 0) FROM generate_series(1, 9500)");
  EXPECT_THAT(error_of_export("--nest t", "db"), HasSubstr("nested over 9000 elements deep"));
  const Outcome outcome = shell(
      "sqlxml export db --nest t --where 'id <= 8000' --xsd xsd -o doc && sqlxml validate doc --xsd xsd && "
      "sqlxml import doc --xsd xsd --into copy");
  EXPECT_EQ(outcome.err, "t: 8000 rows, in t\n");
  EXPECT_EQ(rows_of("copy", "SELECT count(*), sum(up = id - 1) FROM t"), "8000|7999\n");
}

TEST_F(Nest, GivesEachRowToOneShard) {
  int total = 0;
  for (const char* shard : {"1/2", "2/2"}) {
    exported(fmt::format("--nest lines --nest orders --attributes --shard {}", shard));
    total += std::stoi(xpath(dir.read("out.xml"), "count(//*[@*])"));
  }
  EXPECT_EQ(total, 9);
}

using Attributes = ShopTest;

TEST_F(Attributes, AreMadeOfAllColumnsThatNeedNoElement) {
  MemorySource source("c");
  const std::array<Value, 1> list{std::int64_t{1}};
  source
      .add_table("s", "t",
                 {{"x", XmlType{}},
                  {"a b", CharacterType{}},
                  {"list", SqlType::parse("INT ARRAY")},
                  {"none", DateType{}},
                  {"empty", CharacterType{}}})
      .add_row({"<b/>", "\"1\"\n\t<", members_of(list), Null{}, ""});
  const Exported result = export_from(
      source,
      {.selection = {.tables = {"t"}}, .mapping = {.nulls = Nulls::nil}, .shape = {.attributes = true}});
  EXPECT_THAT(
      result.document,
      HasSubstr(
          R"(<row a_x0020_b="&quot;1&quot;&#x0a;&#x09;&lt;" empty=""><x><b/></x><list><element>1</element></list></row>)"));
  EXPECT_TRUE(is_valid_everywhere(result.document, result.xsd));
  load_export(dir.path("copy"), result);
  EXPECT_EQ(rows_of("copy", R"(SELECT x, hex("a b"), list, quote(none), quote(empty) FROM t)"),
            "<b/>|2231220A093C|[1]|NULL|''\n");
}

TEST_F(Attributes, NameTheirColumnInAnError) {
  dir.sqlite("db", "CREATE TABLE t (a INT, b TEXT); INSERT INTO t VALUES (1, 'x'), (2, char(11))");
  EXPECT_THAT(shell("sqlxml export db --attributes -o doc").err,
              HasSubstr(R"(table "t", row 2, column "b")"));
}

using RootAndRow = ShopTest;

TEST_F(RootAndRow, NameTheElementsOfATableOrAQuery) {
  EXPECT_EQ(exported("--query 'SELECT name FROM customers' --root People --row xmlPerson --attributes"),
            R"(<People><xmlPerson name="Ann"/><xmlPerson name="Bob"/></People>)");
  EXPECT_EQ(
      exported("--table customers --forest --root People --exclude-column id"),
      "<People><customers><name>Ann</name></customers><customers><name>Bob</name></customers></People>");
  EXPECT_EQ(shell("sqlxml import out.xml --xsd out.xsd --into copy").err, "customers: 2 rows\n");
  EXPECT_EQ(rows_of("copy", "SELECT * FROM customers"), "Ann\nBob\n");
  EXPECT_THAT(error_of_export("--root 'a b'"), HasSubstr("--root takes an XML name"));
  EXPECT_THAT(error_of_export("--row xmlns"), HasSubstr("--row takes an XML name"));
  EXPECT_THAT(error_of_export("--forest --row r"), HasSubstr("leave out --row"));
}

}  // namespace
}  // namespace sqlxml::test
