// Moves random tables to and from MariaDB. Each database also runs the tables' script itself, and compares.
#include "base/internal/messages.hpp"
#include "tests/import/random_database.hpp"
#include "tests/import/support.hpp"
#include "tests/support/property.hpp"

namespace sqlxml::test {
namespace {

/// Each table's columns, through the expression that `item_for` gives for PostgreSQL's type.
template <class ItemFor>
std::string columns_sql(const DatabaseScripts& database, const std::string& table, ItemFor item_for) {
  std::vector<std::string> items;
  for (const auto& [name, type] : database.columns.at(table))
    items.push_back(fmt::format(fmt::runtime(item_for(type)), name));
  return fmt::format("{}", fmt::join(items, ", "));
}

class MySqlRoundTrip : public testing::Test {
 protected:
  void create_original(const DatabaseScripts& database) const {
    server_.sql(
        "DROP DATABASE IF EXISTS main; DROP DATABASE db; CREATE DATABASE db; CREATE DATABASE main; USE "
        "main;\n" +
        database.mysql_script);
  }

  /// Prints the rows that are in only one of the databases main and db. Text is compared by its bytes,
  /// without the padding of a CHAR.
  std::string differences(const DatabaseScripts& database) const {
    const auto item_for = [](const std::string& type) {
      if (type.starts_with("char")) return "HEX(RTRIM({}))";
      if (type.starts_with("time")) return "CAST({} AS DATETIME(6))";
      return type.starts_with("numeric") ? "CAST({} AS DECIMAL(65,10))" : "HEX(CONCAT({}))";
    };
    std::string sql = "SET sql_mode = 'ANSI_QUOTES,NO_BACKSLASH_ESCAPES', timestamp = 1000000000;";
    for (const std::string& table : database.tables) {
      const std::string row = columns_sql(database, table, item_for);
      sql += fmt::format(
          "SELECT r FROM (SELECT JSON_ARRAY({0}) AS r FROM main.{1} UNION ALL SELECT JSON_ARRAY({0}) FROM "
          "db.{1}) s "
          "GROUP BY CAST(r AS CHAR) HAVING count(*) <> 2;\n",
          row, enclose(table, '"'));
    }
    return server_.sql(sql);
  }

  MariaDbServer server_{MySqlProduct::any};
};

TEST_F(MySqlRoundTrip, MariaDbToMariaDbKeepsValuesAndTypes) {
  check_property(25, [&] {
    const DatabaseScripts database = random_database(TypeFamily::of_three);
    ExportOptions options = random_options(database);
    options.mapping.annotations = true;
    create_original(database);
    import_into(server_.url(), export_location(server_.url("main"), options));
    RC_ASSERT(differences(database) == "");
    const auto columns_in = [&](std::string_view schema) {
      return server_.sql(fmt::format(
          "SELECT table_name, column_name, data_type, character_maximum_length, numeric_precision, "
          "numeric_scale, "
          "datetime_precision, is_nullable, {} FROM information_schema.columns WHERE table_schema = '{}' "
          "ORDER BY HEX(table_name), ordinal_position",
          options.mapping.keys ? "column_key" : "0", schema));
    };
    RC_ASSERT(columns_in("db") == columns_in("main"));
  });
}

TEST_F(MySqlRoundTrip, ToAndFromSqliteKeepsValues) {
  check_property(25, [&] {
    const DatabaseScripts database = random_database(TypeFamily::of_three);
    const TempDir dir;
    const std::string original = dir.sqlite("original.db", database.sqlite_script);
    create_original(database);
    import_into(server_.url(), export_location(original, random_options(database)));
    RC_ASSERT(differences(database) == "");

    import_into(dir.path("copy.db"), export_location(server_.url("main"), random_options(database)));
    std::string sql = fmt::format("ATTACH '{}' AS original;\n", original);
    for (const std::string& table : database.tables) {
      const std::string name = enclose(table, '"');
      sql += both_ways("SELECT * FROM main." + name, "SELECT * FROM original." + name);
    }
    RC_ASSERT(in_sqlite(dir.path("copy.db"), sql) == "");
  });
}

TEST_F(MySqlRoundTrip, ToAndFromPostgresKeepsValues) {
  const PostgresServer postgres;
  check_property(20, [&] {
    const DatabaseScripts database = random_database(TypeFamily::of_three);
    postgres.sql("DROP SCHEMA IF EXISTS main, copy CASCADE;" + database.postgres_script);
    create_original(database);
    import_into(server_.url(), export_location(postgres.url(), random_options(database)));
    RC_ASSERT(differences(database) == "");

    import_into(postgres.url(), export_location(server_.url("main"), random_options(database)),
                {.schema = "copy"});
    const auto item_for = [](const std::string& type) {
      return "{}::text::" + (type == "json" ? "text" : type);
    };
    std::string sql;
    for (const std::string& table : database.tables) {
      const std::string select = "SELECT " + columns_sql(database, table, item_for) + " FROM ";
      sql += both_ways(select + "main." + enclose(table, '"'), select + "copy." + enclose(table, '"'));
    }
    RC_ASSERT(postgres.sql(sql) == "");
  });
}

}  // namespace
}  // namespace sqlxml::test
