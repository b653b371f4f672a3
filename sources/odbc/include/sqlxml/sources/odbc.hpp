#pragma once

#include <memory>
#include <string_view>

#include "sqlxml/sources/source.hpp"

namespace sqlxml {

struct OdbcOptions {
  /// Finds the dimensions of PostgreSQL's arrays, and the digits of SQLite's times.
  ValueInspection inspection = ValueInspection::on;
  RowSecurity row_security = RowSecurity::refuse;
};

/// Connects with an ODBC connection string, such as "DSN=shop;UID=ann". All reading is one transaction,
/// which is never committed.
std::unique_ptr<Source> open_odbc(std::string_view connection, const OdbcOptions& options = {});

}  // namespace sqlxml
