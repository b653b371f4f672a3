#include <array>

#include "base/src/ascii.hpp"
#include "sources/dialects/src/source_messages.hpp"
#include "sources/odbc/src/sources.hpp"
#include "sources/src/stored_values.hpp"
#include "sqlxml/sources/odbc.hpp"

namespace sqlxml::odbc {
namespace {

struct DriverSetting {
  std::string_view driver;  ///< A part of the name of the driver's file.
  std::string_view key;
  std::string_view value;
};

// These keep a driver from buffering a whole result, and have it pass on any character.
constexpr auto driver_settings = std::to_array<DriverSetting>({
    {"psqlodbc", "UseDeclareFetch", "1"},
    {"psqlodbc", "Fetch", "2000"},
    {"psqlodbc", "BoolsAsChar", "0"},
    {"psqlodbc", "LFConversion", "0"},
    {"maodbc", "FORWARDONLY", "1"},
    {"maodbc", "STREAMRS", "1"},
    {"maodbc", "CHARSET", "utf8mb4"},
    {"myodbc", "NO_CACHE", "1"},
    {"sqlite3odbc", "StepAPI", "1"},
});

/// With a DSN, only a first connection tells which driver it is.
std::unique_ptr<Connection> connect_for_streaming(std::string_view text) {
  auto connection = std::make_unique<Connection>(text);
  const std::string driver = connection->info(SQL_DRIVER_NAME);
  std::string given = ";" + to_upper(text);
  std::erase(given, ' ');
  std::string settings;
  for (const auto& [name, key, value] : driver_settings) {
    if (!contains(driver, name) || contains(given, ";" + to_upper(key) + "=")) continue;
    settings.append(";").append(key).append("=").append(value);
  }
  if (settings.empty()) return connection;
  connection.reset();
  return std::make_unique<Connection>(std::string(text.substr(0, text.find_last_not_of("; ") + 1)) +
                                      settings);
}

}  // namespace

void add_column(Table& table, const std::string& name, const std::optional<SqlType>& type,
                const std::string& type_name, Nullability nullability) {
  table.columns.push_back({name, type.value_or(text_form_type(type_name)),
                           table.kind == TableKind::base_table ? nullability : Nullability::nullable});
  if (!type) warn_of_text_form(table, name, type_name);
}

void add_described_columns(Table& table, std::span<const ColumnDescription> columns) {
  for (const ColumnDescription& column : columns) {
    add_column(table, column.name, type_of_code(column),
               column.type_name.empty() ? "unknown" : column.type_name,
               column.is_nullable ? Nullability::nullable : Nullability::not_null);
  }
}

Table described_query(std::string_view sql, std::vector<ColumnDescription> columns) {
  if (columns.empty()) throw not_a_query();
  Table table{.kind = TableKind::query, .query = std::string(sql)};
  add_described_columns(table, columns);
  return table;
}

}  // namespace sqlxml::odbc

std::unique_ptr<sqlxml::Source> sqlxml::open_odbc(std::string_view connection, const OdbcOptions& options) {
  std::unique_ptr<odbc::Connection> opened = odbc::connect_for_streaming(connection);
  const std::string product = opened->info(SQL_DBMS_NAME);
  if (product == "PostgreSQL") return odbc::make_postgres_source(std::move(opened), options);
  if (product == "MariaDB" || product == "MySQL") return odbc::make_mysql_source(std::move(opened));
  return odbc::make_generic_source(std::move(opened));
}
