// Documents without an XSD go into tables that exist.

#include "tests/documents/support.hpp"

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

}  // namespace
}  // namespace sqlxml::test
