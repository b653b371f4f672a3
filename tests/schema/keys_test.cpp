#include "tests/support/live.hpp"

namespace sqlxml::test {
namespace {

constexpr std::string_view keyed_tables = R"(
    CREATE TABLE "p q"(a INTEGER NOT NULL, b TEXT NOT NULL, code TEXT UNIQUE, PRIMARY KEY (b, a));
    CREATE UNIQUE INDEX partial ON "p q"(a) WHERE a > 5; CREATE UNIQUE INDEX expression ON "p q"(a, lower(b));
    CREATE TABLE c(id INTEGER PRIMARY KEY, x SMALLINT, y TEXT, FOREIGN KEY (x, y) REFERENCES "P Q"(A, B));
    INSERT INTO "p q" VALUES (1, 'u', NULL), (1, 'v', NULL); INSERT INTO c VALUES (8, 1, 'v'), (9, NULL, 'w');)";

Exported export_keys(std::string_view sql, MappingOptions mapping = {}, const Selection& selection = {}) {
  const TempDir dir;
  mapping.keys = true;
  return export_location(dir.sqlite("db", sql), {selection, mapping});
}

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  return text.replace(text.find(from), from.size(), to);
}

TEST(Keys, HoldForTheRowsAndCatchAChange) {
  for (const MappingOptions& mapping :
       {MappingOptions{}, MappingOptions{.forest = true, .target_namespace = "urn:t"}}) {
    const auto [xml, xsd, warnings] = export_keys(keyed_tables, mapping);
    EXPECT_THAT(warnings, IsEmpty());
    EXPECT_TRUE(is_valid_everywhere(xml, xsd));
    for (const Judge judge : {Judge::xerces, Judge::libxml2, Judge::dotnet}) {
      EXPECT_FALSE(is_valid_for(judge, replaced(xml, "<id>9", "<id>8"), xsd));
      EXPECT_FALSE(is_valid_for(judge, replaced(xml, "<y>v", "<y>z"), xsd));
    }
    EXPECT_THAT(validity_errors(replaced(xml, "<y>v", "<y>z"), xsd), Not(IsEmpty()));
  }
}

TEST(Keys, AreKeyUniqueAndKeyref) {
  EXPECT_THAT(
      on_one_line(export_keys(keyed_tables, {}, {.schemas = {"main"}}).xsd),
      EndsWith(
          R"(<xs:key name="PrimaryKey.main.c"><xs:selector xpath="c/row"/><xs:field xpath="id"/></xs:key>)"
          R"(<xs:key name="PrimaryKey.main.p_x0020_q"><xs:selector xpath="p_x0020_q/row"/>)"
          R"(<xs:field xpath="b"/><xs:field xpath="a"/></xs:key>)"
          R"(<xs:unique name="Unique.main.p_x0020_q.1"><xs:selector xpath="p_x0020_q/row"/>)"
          R"(<xs:field xpath="code"/></xs:unique>)"
          R"(<xs:keyref name="ForeignKey.main.c.1" refer="PrimaryKey.main.p_x0020_q"><xs:selector xpath="c/row"/>)"
          R"(<xs:field xpath="y"/><xs:field xpath="x"/></xs:keyref></xs:element></xs:schema>)"));
}

TEST(Keys, CoverOnlyTheTablesInTheExport) {
  const auto [xml, xsd, warnings] = export_keys(keyed_tables, {}, {.tables = {"c"}});
  EXPECT_THAT(xsd, AllOf(HasSubstr(R"(<xs:selector xpath="row"/>)"), Not(HasSubstr("keyref"))));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST(Keys, ThatWouldFailAValidExportAreLeftOutWithAWarning) {
  const auto warnings_of = [](const Exported& exported) {
    EXPECT_TRUE(is_valid_everywhere(exported.document, exported.xsd));
    return exported.warnings;
  };
  EXPECT_THAT(warnings_of(export_keys(keyed_tables, {.nulls = Nulls::nil})),
              ElementsAre(HasSubstr("the unique key (code) is left out"),
                          HasSubstr("the foreign key (x, y) is left out")));
  const std::string parent = "CREATE TABLE p(k INTEGER PRIMARY KEY); INSERT INTO p VALUES (1);";
  EXPECT_THAT(
      warnings_of(export_keys(parent + "CREATE TABLE c(k INT REFERENCES p); INSERT INTO c VALUES (1), (2);")),
      ElementsAre(HasSubstr("1 row(s) have no exact match")));
  EXPECT_THAT(
      warnings_of(export_keys(parent + "CREATE TABLE c(k TEXT REFERENCES p); INSERT INTO c VALUES (1);")),
      ElementsAre(HasSubstr("cannot compare its types")));
  EXPECT_THAT(warnings_of(export_keys(parent, {.forest = true}, {.tables = {"p"}})),
              ElementsAre(HasSubstr("a forest of one table")));
}

}  // namespace
}  // namespace sqlxml::test
