#pragma once

#include <memory>
#include <string_view>

#include "sqlxml/sources/source.hpp"

namespace sqlxml {

struct PostgresqlOptions {
  ValueInspection inspection = ValueInspection::on;  ///< Finds the dimensions of arrays, and views that fail.
  std::string snapshot{};  ///< The id of a snapshot to read in, from pg_export_snapshot().
  RowSecurity row_security = RowSecurity::refuse;
};

/// Connects with any URI or connection string that libpq takes, and holds one read-only snapshot for as
/// long as the source lasts.
std::unique_ptr<Source> open_postgresql(std::string_view connection, const PostgresqlOptions& options = {});

}  // namespace sqlxml
