// Export, then import, on random tables. The databases themselves compare the two sides.
#include "base/internal/messages.hpp"
#include "tests/import/random_database.hpp"
#include "tests/import/support.hpp"
#include "tests/support/property.hpp"

namespace sqlxml::test {
namespace {

/// Under escapes, only an annotation tells CHAR from VARCHAR.
std::string type_sql(const std::string& type, const MappingOptions& options) {
  if (options.annotations) return type;
  return "replace(replace(" + type + ", 'VARCHAR', 'CHAR'), 'character varying', 'character')";
}

/// Prints what differs between the schemas main and original.
std::string postgres_differences(const DatabaseScripts& database,
                                 const std::optional<MappingOptions>& for_types) {
  const auto in_each = [](const std::string& query) {
    return both_ways(with_each(query, "SCHEMA", "main"), with_each(query, "SCHEMA", "original"));
  };
  std::string sql;
  for (const std::string& table : database.tables)
    sql += in_each(fmt::format("SELECT t::text FROM SCHEMA.{} t", enclose(table, '"')));
  if (!for_types) return sql;
  sql +=
      in_each("SELECT " + type_sql("replace(format_type(atttypid, atttypmod), 'SCHEMA.', '')", *for_types) +
              R"(, relname, attnum, attname, attnotnull
                    FROM pg_attribute JOIN pg_class c ON c.oid = attrelid
                    WHERE relnamespace = 'SCHEMA'::regnamespace AND relkind = 'r' AND attnum > 0)");
  if (for_types->keys)
    sql += in_each("SELECT conname, conkey FROM pg_constraint WHERE connamespace = 'SCHEMA'::regnamespace");
  return sql;
}

constexpr std::string_view drop_schemas = "DROP SCHEMA IF EXISTS main, original CASCADE;";
constexpr std::string_view set_aside = "ALTER SCHEMA main RENAME TO original;";

TEST(RoundTrip, SqliteToSqliteKeepsValuesAndTypes) {
  check_property(150, [] {
    const DatabaseScripts database = random_database(TypeFamily::of_both);
    const ExportOptions options = random_options(database);
    const TempDir dir;
    const std::string original = dir.sqlite("original.db", database.sqlite_script);
    import_into(dir.path("copy.db"), export_location(original, options));
    std::string sql = fmt::format("ATTACH '{}' AS original;\n", original);
    for (const std::string& table : database.tables) {
      const std::string rows = "SELECT * FROM {}." + enclose(table, '"');
      const std::string columns =
          fmt::format("SELECT cid, name, {}, \"notnull\", pk * {} FROM pragma_table_info({}, '{{}}')",
                      type_sql("type", options.mapping), options.mapping.keys ? 1 : 0, enclose(table, '\''));
      for (const std::string& query : {rows, columns})
        sql +=
            both_ways(fmt::format(fmt::runtime(query), "main"), fmt::format(fmt::runtime(query), "original"));
    }
    RC_ASSERT(in_sqlite(dir.path("copy.db"), sql) == "");
  });
}

TEST(RoundTrip, PostgresToPostgresKeepsValuesAndTypes) {
  const PostgresServer server;
  check_property(40, [&] {
    const DatabaseScripts database = random_database(TypeFamily::all);
    const ExportOptions options = random_options(database);
    server.sql(std::string(drop_schemas) + database.postgres_script);
    const Exported exported = export_location(server.url(), options);
    server.sql(set_aside);
    import_into(server.url(), exported);
    RC_ASSERT(server.sql(postgres_differences(database, options.mapping)) == "");
  });
}

TEST(RoundTrip, SqliteToPostgresKeepsValues) {
  const PostgresServer server;
  check_property(30, [&] {
    const DatabaseScripts database = random_database(TypeFamily::of_both);
    const TempDir dir;
    server.sql(fmt::format("{}{}{}", drop_schemas, database.postgres_script, set_aside));
    import_into(server.url(),
                export_location(dir.sqlite("original.db", database.sqlite_script), random_options(database)));
    RC_ASSERT(server.sql(postgres_differences(database, std::nullopt)) == "");
  });
}

TEST(RoundTrip, AScriptExportsAsTheDocumentThatItWasMadeFrom) {
  const PostgresServer server;
  check_property(40, [&] {
    const DatabaseScripts database = random_database(TypeFamily::all);
    const ExportOptions options{.selection = {.schemas = {"main"}},
                                .mapping = {.keys = true, .invalid_chars = InvalidChars::escape}};
    server.sql(std::string(drop_schemas) + database.postgres_script);
    const Exported exported = export_location(server.url(), options);
    const TempDir dir;
    const Exported again = export_location(dir.write("postgres.sql", script_of(exported)), options);
    RC_ASSERT(again.document == exported.document);
    RC_ASSERT(xpath(again.xsd, "count(//*[local-name()='key'])") == std::to_string(database.tables.size()));
  });
}

}  // namespace
}  // namespace sqlxml::test
