// Patterns, exclusions and conditions.
#include "sqlxml/sources/memory_source.hpp"
#include "tests/shapes/support.hpp"

namespace sqlxml::test {
namespace {

class Filters : public ShopTest {
 protected:
  /// The names of the exported tables, each after a space.
  std::string tables_of(const std::string& options, const std::string& source = "shop.sqlite") {
    exported(options, source);
    std::string names;
    const std::string path = "(//*[row])";
    for (int i = 1; i <= std::stoi(xpath(dir.read("out.xml"), "count" + path)); ++i)
      names += " " + xpath(dir.read("out.xml"), fmt::format("name({}[{}])", path, i));
    return names;
  }
};

TEST_F(Filters, TakePatternsForTables) {
  EXPECT_EQ(tables_of("--table '*ERS'"), " customers orders");
  EXPECT_EQ(tables_of("--table 'main.l?nes' --table orders"), " lines orders");
  EXPECT_EQ(tables_of("--exclude-table 'c*' --exclude-table lines"), " orders");
  EXPECT_THAT(exported("--table 'li*'"), StartsWith("<main><lines>"))
      << "the root does not depend on how many match";
  EXPECT_THAT(error_of_export("--exclude-table lines --nest lines"), HasSubstr("there is no exported table"));
  EXPECT_THAT(error_of_export("--table 'x*'"), HasSubstr(R"(no table matches "x*")"));
  EXPECT_THAT(error_of_export("--exclude-table ordrs"), HasSubstr(R"(did you mean "orders"?)"));
  EXPECT_EQ(tables_of("--exclude-table 'tmp_*'"), " customers lines orders");
  EXPECT_THAT(warnings, HasSubstr(R"(no table matches "tmp_*")"));
}

TEST_F(Filters, PreferATableOfTheVeryName) {
  dir.sqlite("db", R"(CREATE TABLE "a*" (n); CREATE TABLE ab (n); CREATE TABLE é (n);
                      INSERT INTO "a*" VALUES (1); INSERT INTO ab VALUES (2); INSERT INTO é VALUES (3);)");
  EXPECT_EQ(tables_of("--table 'a*'", "db"), " a_x002A_");
  EXPECT_EQ(tables_of("--exclude-table 'a*'", "db"), " ab é");
  EXPECT_EQ(tables_of("--table '?'", "db"), " é");
}

TEST_F(Filters, LeaveColumnsOutOfTheDocumentAndTheXsd) {
  EXPECT_EQ(exported("--table customers --exclude-column customers.name"),
            "<customers><row><id>1</id></row><row><id>2</id></row></customers>");
  EXPECT_THAT(exported("--exclude-column '*.*d'"), Not(HasSubstr("id>")));
  EXPECT_THAT(dir.read("out.xsd"), Not(HasSubstr("order_id")));
  EXPECT_THAT(error_of_export("--exclude-column orders.totl"), HasSubstr(R"(did you mean "orders.total"?)"));
  EXPECT_THAT(error_of_export("--exclude-column 'orders.*'"), HasSubstr("all its columns are excluded"));
}

TEST_F(Filters, TakeConditionsInTheSourcesSql) {
  dir.write("shop.sql", fmt::format("PRAGMA foreign_keys=OFF;{}", small_shop_sql));
  for (const char* source : {"shop.sqlite", "shop.sql", "'odbc:Driver=SQLite3;Database=shop.sqlite'"}) {
    EXPECT_EQ(exported("--table customers --exclude-column name --where \"name <> 'a:b' -- a comment\" "
                       "--where 'customers: id IN (SELECT customer FROM orders)'",
                       source),
              "<customers><row><id>1</id></row></customers>");
    EXPECT_THAT(error_of_export("--where 'orders:totl > 0'", source),
                AllOf(HasSubstr(R"(table "orders")"), HasSubstr(R"(did you mean "total"?)")));
  }
  EXPECT_EQ(exported("--query 'SELECT id FROM orders;' --where 'id > 11'"),
            "<table><row><id>12</id></row></table>");
  EXPECT_THAT(error_of_export("--where 'id > 1'"), HasSubstr("--where takes TABLE:CONDITION"));
  EXPECT_THAT(error_of_export("--table orders --where 'ordrs:id > 1'"),
              HasSubstr(R"(did you mean "orders"?)"));
}

TEST_F(Filters, WorkOnASourceWithoutSql) {
  MemorySource source("c");
  RowBatch& rows =
      source.add_table("s", "t", {{"n", IntegerType{}}, {"big", SqlType::parse("DECIMAL(24,4)")}});
  rows.add_row({std::int64_t{1}, "1.5"});
  rows.add_row({std::int64_t{2}, "12345678901234567890.1234"});
  const Exported result =
      export_from(source, {.selection = {.tables = {"t"}, .excluded_columns = {"n"}, .where = {"n > 1"}}});
  EXPECT_EQ(on_one_line(result.document), "<t><row><big>12345678901234567890.1234</big></row></t>");
}

TEST_F(Filters, LeaveOutTheKeysThatTheyBreak) {
  const std::string tables = "--keys --table customers --table orders ";
  const auto foreign_keys = [&](const std::string& options) {
    exported(options);
    return xpath(dir.read("out.xsd"), "count(//*[local-name() = 'keyref'])");
  };
  EXPECT_EQ(foreign_keys(tables + "--where 'customers:id = 1' --where 'orders:id > 10'"), "1");
  EXPECT_EQ(warnings, "");
  EXPECT_EQ(foreign_keys(tables + "--where 'customers:id = 2'"), "0");
  EXPECT_THAT(warnings, HasSubstr(R"(the foreign key (customer) is left out: 2 row(s) have no exact match)"));
  EXPECT_EQ(foreign_keys(tables + "--exclude-column customers.id"), "0");
  EXPECT_THAT(warnings, AllOf(HasSubstr("the primary key (id) is left out"),
                              HasSubstr("the foreign key (customer) is left out")));
  EXPECT_EQ(foreign_keys("--keys --exclude-table customers --exclude-table lines"), "0");
  EXPECT_THAT(warnings,
              HasSubstr(R"(the foreign key (customer) is left out: the table "customers" is excluded)"));
}

}  // namespace
}  // namespace sqlxml::test
