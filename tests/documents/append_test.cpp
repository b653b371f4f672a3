// Documents without an XSD go into tables that exist.

#include "tests/documents/support.hpp"
#include "tests/support/servers.hpp"

namespace sqlxml::test {
namespace {

using Appending = DocumentTest;

TEST_F(Appending, RowsOfAnyNameGoToTheNamedTable) {
  dir.sqlite("t.db", "CREATE TABLE goods (id INTEGER, what TEXT, seen DATETIME)");
  EXPECT_EQ(
      load(
          R"(<Stock><Item seen="2020-01-02 03:04:05"><id>1</id><what>007</what></Item><Item><id>1</id></Item></Stock>)",
          "--if-exists append --table goods"),
      "goods: 2 rows\n");
  EXPECT_EQ(rows("goods"), "1,'007','2020-01-02 03:04:05';1,NULL,NULL;");
  EXPECT_THAT(load("<Stock><Item wat='x'/></Stock>", "--if-exists append --table goods"),
              HasSubstr(R"(did you mean "what")"));
}

TEST_F(Appending, ALaterDocumentKeepsToTheTablesOfTheFirst) {
  load("<r><order><no>a</no><line>1</line><line>2</line></order><order><no>b</no></order></r>");
  EXPECT_EQ(load("<r><order><no>5</no><line>3</line></order></r>", "--if-exists append"),
            "order: 1 row\nline: 1 row, in order\n");
  EXPECT_EQ(load("<r><order><no>d</no></order></r>", "--if-exists append"), "order: 1 row\n");
  EXPECT_EQ(rows("order"), "1,'a';2,'b';3,'5';4,'d';");
  EXPECT_EQ(rows("line"), "1,1,1,1;2,1,2,2;3,3,1,3;");
}

TEST_F(Appending, AFailureLeavesTheTablesAsTheyWere) {
  load(R"(<r><p id="1" n="1"/><p id="2" n="2"/></r>)");
  EXPECT_THAT(load(R"(<r><p id="3" n="3"/><p id="4" n="x"/></r>)", "--if-exists append"),
              AllOf(HasSubstr("line 1"), HasSubstr(R"(table "p", row 2, column "n")")));
  EXPECT_EQ(rows("p"), "1,1;2,2;");
}

TEST_F(Appending, ADocumentFitsItsOwnTables) {
  for (const std::string document : {
           "<r><o><bill><tel>1</tel><tel>2</tel></bill><ship><tel>3</tel></ship></o><o/></r>",
           "<r><a><n>x</n></a><b><a><n>y</n></a><a><n>z</n></a></b><b/></r>",
           "<c><c>1</c><c>2</c></c>",
           "<a b='1'><b>2</b><b>3</b></a>",
           "<r><t><e a='1'/><e/></t><s><t><e b='1'/><e/></t></s></r>",
           "<item><item><item/></item></item>",
           R"(<c _position="10"><c/></c>)",
           R"(<n><left><n v="2"/></left><right><n v="3"/></right></n>)",
           "<r><row><a>&#xB;</a></row></r>",
           "<t v='1'><row><a>1</a></row></t>",
       }) {
    const std::string summary = load(document);
    EXPECT_EQ(load(document, "--if-exists append"), summary) << document;
  }
}

TEST_F(Appending, TheExistingTablesGiveTheKeys) {
  const PostgresServer server;
  dir.write("a.xml", R"(<r v="1"><o id="1" oId="5"><l>1</l><l>2</l></o><o id="1" oId="6"/></r>)");
  dir.write("b.xml", R"(<r><o id="2" oId="7"><l>3</l></o></r>)");
  for (const std::string& target : {dir.path("t.db"), server.url()}) {
    const Outcome outcome = shell(fmt::format(
        "sqlxml import a.xml --into '{0}' -q && sqlxml import b.xml --into '{0}' --if-exists append",
        target));
    EXPECT_EQ(outcome.err, "r: 1 row\no: 1 row, in r\nl: 1 row, in o\n");
  }
  const std::string sql = R"(SELECT r_id, "oId" FROM o JOIN l USING ("oId") WHERE l = 3)";
  EXPECT_EQ(query(sql), "2,7;");
  EXPECT_EQ(server.sql(sql), "2|7");
}

TEST_F(Appending, NestedRowsGoToTheUsersOwnRelatedTables) {
  dir.sqlite("t.db",
             "CREATE TABLE o (no INTEGER PRIMARY KEY, n TEXT); CREATE TABLE l (owner REFERENCES o, l INT); "
             "INSERT INTO o VALUES (8, 'old')");
  load("<r><o n='new'><l>1</l></o></r>", "--if-exists append");
  EXPECT_EQ(query("SELECT no, n, l FROM o JOIN l ON no = owner"), "9,'new',1;");
}

TEST_F(Appending, ValuesGoToTheColumnsOfTheFirstDocument) {
  load(R"(<r><o n="a" z="1"><n>e</n><w><x>1</x></w></o><o><w/></o><o/></r>)");
  EXPECT_THAT(load(R"(<r><o n="c" z="007"><w><x>2</x></w></o></r>)", "--if-exists append"),
              HasSubstr(R"(column "z": the existing column holds numbers)"));
  EXPECT_EQ(query("SELECT n, n_attr, w_present, w_x FROM o WHERE _id = 4"), "NULL,'c',1,2;");
  EXPECT_THAT(load("<r><o><k>1</k><k>2</k></o></r>", "--if-exists append"),
              HasSubstr(R"(these tables are new: "k")"));
  EXPECT_THAT(shell("sqlxml import in.xml --into - --if-exists append").err, HasSubstr("numbered from 1"));
}

TEST_F(Appending, AReplacementLeavesNoRowsWithAnotherParent) {
  load("<r><o n='ann'><l>a1</l><l>a2</l></o><o n='bob'/></r>");
  dir.write("one.xml", "<r><o n='cy'><l>c1</l></o><o n='di'/></r>");
  dir.write("none.xml", "<r><o n='ed'/><o n='flo'/></r>");
  EXPECT_EQ(shell("sqlxml import one.xml --into t.db --if-exists replace").status, 0);
  EXPECT_THAT(shell("sqlxml import none.xml --into t.db --if-exists replace").err,
              HasSubstr(R"(the table "l" refers to the old ones)"));
  EXPECT_EQ(query("SELECT n, l FROM o JOIN l ON o_id = o._id"), "'cy','c1';");
}

}  // namespace
}  // namespace sqlxml::test
