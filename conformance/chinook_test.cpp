#include <algorithm>

#include "conformance/notation.hpp"
#include "sqlxml/sources/sqlite.hpp"
#include "tests/support/live.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

std::filesystem::path chinook_path() { return corpus_path("sql/chinook.sqlite"); }

Exported export_chinook(const ExportOptions& options) {
  return export_from(*open_sqlite(chinook_path()), options);
}

using Chinook = testing::TestWithParam<std::string>;

INSTANTIATE_TEST_SUITE_P(, Chinook, testing::ValuesIn(option_combinations()),
                         [](const auto& test) { return test.param; });

TEST_P(Chinook, ValidatesEverywhereAndIsReadByDotNet) {
  SKIP_WITHOUT_CORPUS();
  const MappingOptions mapping = options_from(GetParam());
  const Exported text = export_chinook({.mapping = mapping});
  EXPECT_TRUE(is_valid_everywhere(text.document, text.xsd));
  EXPECT_EQ(xpath(text.document, mapping.forest ? "count(/*/*/*)" : "count(/*/*/*/*)"), "15607");
  EXPECT_EQ(xpath(text.xsd, "count(//*[@type='BASE TABLE'])"), "11");

  for (const BinXmlVersion version : {BinXmlVersion::v1, BinXmlVersion::v2}) {
    const Exported binary = export_chinook({.mapping = mapping, .output = {Format::binxml, version}});
    EXPECT_TRUE(has_same_values(text.document, run_dotnet("binxml", binary.document).out));
    EXPECT_TRUE(converted(binary.document) == text.document);
  }
}

TEST(ChinookOnce, IsReadByDotNetInNbfx) {
  SKIP_WITHOUT_CORPUS();
  const std::string binary = export_chinook({.output = {Format::nbfx}}).document;
  EXPECT_TRUE(has_same_values(export_chinook({}).document, run_dotnet("nbfx", binary).out));
}

TEST(ChinookOnce, HasTheValuesThatSqlitePrints) {
  SKIP_WITHOUT_CORPUS();
  const Arguments shell{"sqlite3", "-readonly", "-nullvalue", "NULL", "-separator", "\n", chinook_path()};
  const std::string selects = output_of(shell,
                                        "SELECT 'SELECT * FROM ' || name || ' NOT INDEXED;' FROM "
                                        "sqlite_schema WHERE type = 'table' ORDER BY name");
  const std::vector<std::string> printed = split(output_of(shell, selects), '\n');

  const Exported exported = export_chinook({.mapping = {.nulls = Nulls::nil}});
  EXPECT_THAT(exported.warnings, IsEmpty());
  const std::vector<Leaf> leaves = leaves_of(exported.document);
  ASSERT_EQ(leaves.size() + 1, printed.size());
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    std::string expected = printed[i];
    if (leaves[i].path.ends_with("Date")) std::ranges::replace(expected, ' ', 'T');
    ASSERT_EQ(leaves[i].text.value_or("NULL"), expected) << leaves[i].path;
  }
}

TEST(ChinookOnce, LoadsIntoADataSet) {
  SKIP_WITHOUT_CORPUS();
  const TempDir dir;
  const Exported exported =
      export_chinook({.selection = {.schemas = {"main"}}, .mapping = options_from("forest dotnet")});
  const std::string tables = output_of(dotnet_judge() + Arguments{"dataset", dir.write("xsd", exported.xsd),
                                                                  dir.write("xml", exported.document)});
  EXPECT_THAT(tables, AllOf(HasSubstr("Track\t3503 rows"), HasSubstr("InvoiceDate\tDateTime"),
                            HasSubstr("Total\tDecimal")));
}

TEST(NestedChinook, LoadsIntoADataSet) {
  SKIP_WITHOUT_CORPUS();
  const TempDir dir;
  for (const bool attributes : {false, true}) {
    const Exported exported =
        export_chinook({.selection = {.schemas = {"main"}},
                        .mapping = options_from("forest dotnet"),
                        .shape = {{"Album", "Track:Album", "Invoice", "InvoiceLine:Invoice",
                                   "PlaylistTrack:Playlist", "Employee"},
                                  attributes}});
    EXPECT_TRUE(is_valid_everywhere(exported.document, exported.xsd));
    EXPECT_EQ(xpath(exported.document, "count(/*/Artist/Album/Track)"), "3503");
    const std::string tables = output_of(dotnet_judge() + Arguments{"dataset", dir.write("xsd", exported.xsd),
                                                                    dir.write("xml", exported.document)});
    const Arguments shell{"sqlite3", "-readonly", "-tabs", chinook_path()};
    const std::string counts =
        output_of(shell, output_of(shell,
                                   "SELECT printf('SELECT %Q, count(*) || '' rows'' FROM %s;', name, name) "
                                   "FROM sqlite_schema WHERE type = 'table'"));
    EXPECT_EQ(split(counts, '\n').size(), 12);
    for (const std::string& count : split(counts, '\n')) EXPECT_THAT("\n" + tables, HasSubstr("\n" + count));
  }
}

/// PostgreSQL's own functions build the same document, and libxml2 reads both.
TEST(NestedChinook, EqualsWhatXmlaggBuilds) {
  SKIP_WITHOUT_CORPUS();
  const PostgresServer server;
  server.sql(read_file(corpus_path("sql/chinook_postgresql.sql")));
  const auto columns_of = [&](const std::string& table) {
    return server.sql(
        fmt::format("SELECT string_agg('{0}.' || attname, ', ' ORDER BY attnum) FROM pg_attribute "
                    "WHERE attrelid = '{0}'::regclass AND attnum > 0",
                    table),
        "chinook");
  };
  const auto rows = [&](const std::string& name, const std::string& table, const std::string& where,
                        const std::string& inner) {
    return fmt::format(
        "(SELECT xmlagg(xmlelement(NAME {0}, xmlforest({1}), {2}) ORDER BY {3}_id) FROM {3} WHERE {4})", name,
        columns_of(table), inner, table, where);
  };
  const std::string tracks = rows("track", "track", "album_id = album.album_id", "NULL");
  const std::string albums = rows("album", "album", "artist_id = artist.artist_id", tracks);
  const std::string lines = rows("invoice_line", "invoice_line", "invoice_id = invoice.invoice_id", "NULL");
  const std::string invoices = rows("invoice", "invoice", "customer_id = customer.customer_id", lines);
  const std::string expected = server.sql(
      fmt::format("SELECT xmlelement(NAME public, {}, {})", rows("artist", "artist", "true", albums),
                  rows("customer", "customer", "true", invoices)),
      "chinook");

  const Exported exported = export_location(
      server.url("chinook"),
      {.selection = {.tables = {"artist", "album", "track", "customer", "invoice", "invoice_line"}},
       .mapping = {.forest = true},
       // PostgreSQL trims a fraction of zeros.
       .column_types = {{"invoice_date", TimestampType{0}}},
       .shape = {{"album", "track", "invoice", "invoice_line:invoice"}}});
  EXPECT_EQ(xpath(expected, "concat(count(//album/track), ' ', count(//invoice/invoice_line))"), "3503 2240");
  EXPECT_TRUE(leaves_of(exported.document) == leaves_of(expected));
  EXPECT_TRUE(has_same_values(on_one_line(exported.document), expected));
}

}  // namespace
}  // namespace sqlxml::test
