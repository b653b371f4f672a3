// What SQL Server needs beyond ODBC's own functions.

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <tuple>
#include <vector>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/internal/stored_values.hpp"
#include "sources/odbc/src/reading/product.hpp"

namespace sqlxml::odbc {
namespace {

class SqlServerProduct final : public Product {
 public:
  explicit SqlServerProduct(Connection& connection)
      : Product(connection), is_freetds_(contains(connection.info(SQL_DRIVER_NAME), "tdsodbc")) {}

  /// Uses snapshot isolation if the database allows it, since the serializable level locks writers out.
  void start_session() override {
    // FreeTDS's configuration may have set a text size, at which the server silently truncates long values.
    connection().query("SET TEXTSIZE 2147483647");
    const std::vector<TextRow> state =
        connection().query("SELECT snapshot_isolation_state FROM sys.databases WHERE name = DB_NAME()");
    connection().roll_back();
    if (state.empty() || single_value(state) != "1") {
      Product::start_session();
      return;
    }
    if (connection().try_to_set(isolation_attribute, snapshot_level)) return;
    // FreeTDS lacks that attribute, so SQL sets the level. A running transaction cannot change to it, hence
    // the rollback.
    connection().query("SET TRANSACTION ISOLATION LEVEL SNAPSHOT");
    connection().roll_back();
  }

  bool is_system_schema(const std::string& schema) const override {
    return schema == "sys" || Product::is_system_schema(schema);
  }

  /// NCHAR(n) counts UTF-16 units, so a value with a surrogate pair has fewer than n characters.
  void correct_description(ColumnDescription& column) const override {
    if (column.type_code == SQL_WCHAR) column.type_code = SQL_WVARCHAR;
  }

  void refine_types(std::span<Table> tables) override {
    if (tables.empty() || tables.front().kind == TableKind::query) return;
    std::map<std::tuple<std::string, std::string, std::string>, std::string> types;
    for (const TextRow& row : connection().query(misdescribed_columns_sql))
      types[{row.text("owner_name"), row.text("table_name"), row.text("column_name")}] = row.text("type_sql");
    for (Table& table : tables) {
      for (Column& column : table.columns) {
        const auto found = types.find({table.name.schema, table.name.local, column.name});
        if (found != types.end()) column.type = SqlType::parse(found->second);
      }
    }
  }

  /// FreeTDS turns a byte that its code page lacks into '?', so the server is asked to do the decoding.
  std::string select_item(const Column& column, const std::string& name) const override {
    const auto* text = stored_type(column).as<CharacterType>();
    if (!is_freetds_ || text == nullptr || needs_stored_bytes(column)) return name;
    const bool is_short = text->length && *text->length <= max_nvarchar_length;
    return fmt::format("CAST({0} AS NVARCHAR({1})) AS {0}", name,
                       is_short ? std::to_string(max_nvarchar_length) : "MAX");
  }

  bool gives_stored_bytes() const override { return true; }
  std::string_view exact_text() const override { return "CAST({} AS VARBINARY(MAX))"; }

  bool is_transient(const DriverError& error) const override {
    return error.is_transient() || error.native_code() == deadlock || error.native_code() == lock_timeout;
  }

 private:
  // From Microsoft's msodbcsql.h.
  static constexpr SQLINTEGER isolation_attribute = 1227;
  static constexpr SQLULEN snapshot_level = 0x20;

  static constexpr SQLINTEGER deadlock = 1205;
  static constexpr SQLINTEGER lock_timeout = 1222;
  static constexpr std::uint64_t max_nvarchar_length = 4000;

  /// Lists the columns that a driver describes wrongly, with their right types. Not every driver
  /// distinguishes the CLR types from other binary types. And CHAR(n) counts bytes, so in a multibyte code
  /// page it is a VARCHAR(n).
  static constexpr const char* misdescribed_columns_sql = R"(
    SELECT SCHEMA_NAME(o.schema_id) AS owner_name, o.name AS table_name, c.name AS column_name,
           CASE WHEN c.system_type_id = 175 THEN 'VARCHAR(' + CAST(c.max_length AS VARCHAR(4)) + ')' ELSE t.name END
             AS type_sql
    FROM sys.columns c JOIN sys.objects o ON o.object_id = c.object_id JOIN sys.types t ON t.user_type_id = c.user_type_id
    WHERE (t.is_user_defined = 0 AND t.name IN ('geometry', 'geography', 'hierarchyid'))
       OR (c.system_type_id = 175 AND
           CAST(COLLATIONPROPERTY(c.collation_name, 'CodePage') AS INT) IN (932, 936, 949, 950, 65001)))";

  bool is_freetds_;
};

}  // namespace

std::unique_ptr<Product> make_sql_server_product(Connection& connection) {
  return std::make_unique<SqlServerProduct>(connection);
}

}  // namespace sqlxml::odbc
