// The documents that other programs wrote load with the row counts that lxml finds in them.

#include "sqlxml/engine/file_jobs.hpp"
#include "tests/documents/support.hpp"
#include "tests/support/servers.hpp"

namespace sqlxml::test {
namespace {

/// `count_rows` asks the database about a table.
void expect_counts_of_index(const TsvRow& entry, const std::string& target,
                            const std::function<std::string(const QualifiedName&)>& count_rows) {
  ImportFiles files{{corpus_path("xml/" + entry.at("file"))}};
  if (!entry.at("xsd").empty()) files.xsd = corpus_path("xml/" + entry.at("xsd"));
  const std::vector<ImportedTable> tables = import_files(files, target).loaded;
  for (const std::string& expected : split(entry.at("rows"), ' ')) {
    const std::vector<std::string> sides = split(expected, '=');
    // Elements named "row" go into the only table, which has their parent's name.
    const bool is_only = (sides[0] == "row" || sides[0] == "ROW") && tables.size() == 1;
    const auto table = std::ranges::find_if(
        tables, [&](const ImportedTable& own) { return is_only || own.name.local == sides[0]; });
    ASSERT_NE(table, tables.end()) << expected;
    EXPECT_EQ(count_rows(table->name), sides[1]) << expected;
  }
}

TEST(DocumentCorpus, LoadsIntoSqliteAndPostgresql) {
  SKIP_WITHOUT_CORPUS();
  const PostgresServer server;
  const std::vector<TsvRow> index = read_tsv(corpus_path("xml/index.tsv"));
  ASSERT_GE(index.size(), 28);
  int number = 0;
  for (const TsvRow& entry : index) {
    SCOPED_TRACE(entry.at("file"));
    const TempDir dir;
    expect_counts_of_index(entry, dir.path("t.db"), [&](const QualifiedName& table) {
      return output_of({"sqlite3", "-newline", "", dir.path("t.db"),
                        fmt::format(R"(SELECT count(*) FROM "{}")", table.local)});
    });
    const std::string database = fmt::format("d{}", ++number);
    server.sql("CREATE DATABASE " + database);
    expect_counts_of_index(entry, server.url(database), [&](const QualifiedName& table) {
      return server.sql(fmt::format(R"(SELECT count(*) FROM "{}"."{}")", table.schema, table.local),
                        database);
    });
  }
}

}  // namespace
}  // namespace sqlxml::test
