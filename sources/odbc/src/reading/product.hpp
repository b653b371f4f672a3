#pragma once

// The hooks through which the generic ODBC source adapts to a particular database product.

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sources/odbc/src/connection.hpp"
#include "sources/odbc/src/reading/catalog_functions.hpp"
#include "sources/odbc/src/reading/transfers.hpp"
#include "sources/odbc/src/type_codes.hpp"
#include "sqlxml/base/io.hpp"
#include "sqlxml/mapping/catalog.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml::odbc {

/// The default of each hook suits an unknown database.
class Product : public Interface {
 public:
  explicit Product(Connection& connection) : connection_(connection) {}

  /// Chooses the isolation level and the session's settings.
  virtual void start_session();

  virtual bool is_system_schema(const std::string& schema) const { return schema == "INFORMATION_SCHEMA"; }

  /// The columns that the catalog lists, including hidden ones. The list is empty if the driver cannot give
  /// them.
  virtual std::vector<std::string> column_names(const RelationName& relation);

  /// Whether `column_names` is known to miss none.
  virtual bool lists_every_column() const { return false; }

  virtual std::vector<ListedIndex> unique_indexes(const RelationName& table);

  virtual std::vector<ListedForeignKey> foreign_keys(const RelationName& table);

  /// Corrects the driver's description of a column.
  virtual void correct_description(ColumnDescription& /*column*/) const {}

  /// Gives columns the types that only the database's own catalog knows.
  virtual void refine_types(std::span<Table> /*tables*/) {}

  /// What to select for a table's column, given its quoted name.
  virtual std::string select_item(const Column& /*column*/, const std::string& name) const { return name; }

  /// The statement that gives a query's rows.
  virtual std::string query_sql(const Table& query) { return query.query; }

  /// Corrects the types that can only be found by reading the values.
  virtual void inspect(Table& /*table*/, Source& /*source*/) const {}

  virtual void correct_transfer(const Column& /*column*/, Transfer& /*transfer*/) const {}

  /// Whether text that is fetched as SQL_C_BINARY is known to be the stored bytes.
  virtual bool gives_stored_bytes() const { return false; }

  /// The value for KeyCheckSyntax::exact_text.
  virtual std::string_view exact_text() const { return "{}"; }

  /// Whether an error is caused by the server or the connection, rather than by the table that was being
  /// read.
  virtual bool is_transient(const DriverError& error) const { return error.is_transient(); }

 protected:
  Connection& connection() const { return connection_; }

 private:
  Connection& connection_;
};

std::unique_ptr<Product> make_oracle_product(Connection& connection);
std::unique_ptr<Product> make_sql_server_product(Connection& connection);
std::unique_ptr<Product> make_sqlite_product(Connection& connection);

/// Chooses the product by the name that the driver reports. `connection` must outlive the result.
std::unique_ptr<Product> identify_product(Connection& connection);

}  // namespace sqlxml::odbc
