#pragma once

#include <memory>
#include <string_view>

#include "sqlxml/sources/source.hpp"

namespace sqlxml {

struct OdbcOptions {
  ValueInspection inspection = ValueInspection::on;  ///< Finds the dimensions of PostgreSQL's arrays.
  RowSecurity row_security = RowSecurity::refuse;
};

/// Connects with an ODBC connection string, such as "DSN=shop;UID=ann". All reading is one transaction,
/// which is never committed.
std::unique_ptr<Source> open_odbc(std::string_view connection, const OdbcOptions& options = {});

}  // namespace sqlxml
