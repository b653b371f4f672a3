// The default hooks, and the choice of a product.

#include "sources/odbc/src/reading/product.hpp"

#include "base/internal/ascii.hpp"

namespace sqlxml::odbc {

void Product::start_session() {
  if (!connection_.try_to_set(SQL_ATTR_TXN_ISOLATION, SQL_TXN_SERIALIZABLE))
    connection_.try_to_set(SQL_ATTR_TXN_ISOLATION, SQL_TXN_REPEATABLE_READ);
}

std::vector<std::string> Product::column_names(const RelationName& relation) {
  try {
    return list_columns(connection_, relation);
  } catch (const DriverError& error) {
    if (is_transient(error)) throw;
    return {};
  }
}

std::vector<ListedForeignKey> Product::foreign_keys(const RelationName& table) {
  return list_foreign_keys(connection_, table);
}

std::vector<ListedIndex> Product::unique_indexes(const RelationName& table) {
  return list_unique_indexes(connection_, table);
}

std::unique_ptr<Product> identify_product(Connection& connection) {
  const std::string name = connection.info(SQL_DBMS_NAME);
  if (contains(name, "SQL Server")) return make_sql_server_product(connection);
  if (name == "Oracle") return make_oracle_product(connection);
  if (name == "SQLite") return make_sqlite_product(connection);
  return std::make_unique<Product>(connection);
}

}  // namespace sqlxml::odbc
