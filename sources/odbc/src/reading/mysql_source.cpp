// The source for MariaDB and MySQL through ODBC.

#include "sources/dialects/internal/mysql_source.hpp"

#include <memory>
#include <span>
#include <string>
#include <utility>

#include "base/internal/ascii.hpp"
#include "mapping/internal/tables.hpp"
#include "mapping/internal/type_facts.hpp"
#include "sources/odbc/src/reading/mysql_readers.hpp"
#include "sources/odbc/src/reading/sources.hpp"
#include "sources/odbc/src/reading/transfers.hpp"
#include "sources/odbc/src/statement.hpp"

namespace sqlxml::odbc {
namespace {

bool has_mariadb_driver(const Connection& connection) {
  return contains(connection.info(SQL_DRIVER_NAME), "maodbc");
}

class MySqlOdbcSource final : public MySqlSource {
 public:
  explicit MySqlOdbcSource(const std::shared_ptr<Connection>& connection)
      : MySqlSource(connection),
        connection_(*connection),
        has_mariadb_driver_(has_mariadb_driver(*connection)) {}

  void prepare(std::span<Table> selected) override {
    for (Table& table : selected) {
      if (table.kind == TableKind::query) {
        prepare_query(table);
      } else {
        tables().prepare(table);
      }
    }
  }

  std::unique_ptr<RowReader> choose_rows(const Table& table, const RowChoice& choice) override {
    if (has_mariadb_driver_ && tables().has_snapshot(table))
      return read_mysql_pages({connection_, session()}, table, choice, tables().primary_key_of(table));
    return read_mysql_whole({connection_, session()}, table, choice);
  }

 private:
  void add_result_columns(const std::string& sql, Table& table) override {
    std::vector<ColumnDescription> columns = Statement(connection_).describe(sql);
    for (ColumnDescription& column : columns) {
      // The driver calls an ENUM a CHAR and a BIT(n) a BINARY, and its lengths for expressions are guesses.
      if (column.type_code == SQL_CHAR || column.type_code == SQL_WCHAR) column.type_code = SQL_WVARCHAR;
      if (column.type_code == SQL_BINARY) column.type_code = SQL_VARBINARY;
      if (column.type_code == SQL_VARCHAR || column.type_code == SQL_WVARCHAR ||
          column.type_code == SQL_VARBINARY)
        column.size = 0;
    }
    add_described_columns(table, columns);
  }

  /// A query runs as the user wrote it, so its columns cannot be cast as a table's are.
  void prepare_query(Table& query) const {
    refuse_character_sets(query);
    if (has_mariadb_driver_) return;
    for (const Column& column : query.columns) {
      const auto* number = stored_type(column).as<FloatType>();
      if (number != nullptr && is_single_precision(*number))
        warn_about(query, "this driver may give only six digits of a FLOAT; cast it to DOUBLE", column.name);
    }
  }

  const Connection& connection_;
  bool has_mariadb_driver_;
};

}  // namespace

std::unique_ptr<Source> make_mysql_source(std::unique_ptr<Connection> connection) {
  if (has_mariadb_driver(*connection)) {
    // The connection string asks for utf8mb4, but the server's init_connect may have changed that since.
    connection->query(
        "SET character_set_client = utf8mb4, character_set_connection = utf8mb4, "
        "character_set_results = utf8mb4");
    connection->set_value_encoding(TextEncoding::utf8);
  }
  return std::make_unique<MySqlOdbcSource>(std::move(connection));
}

}  // namespace sqlxml::odbc
