#pragma once

#include <memory>
#include <string_view>

#include "sqlxml/sources/script.hpp"

namespace sqlxml {

struct SourceOptions {
  ValueInspection inspection = ValueInspection::on;
  ScriptOptions script{};  ///< For an SQL script. `open_source` overrides `inspection` and `catalog_name`.
  std::string snapshot{};  ///< For postgresql://...: a snapshot to join, from pg_export_snapshot().
  RowSecurity row_security = RowSecurity::refuse;
};

/// Opens the SOURCE of the command line: postgresql://..., tds://..., odbc:CONNECTION-STRING, or a file or
/// "-" that holds an SQLite database or an SQL script.
std::unique_ptr<Source> open_source(std::string_view location, const SourceOptions& options = {});

}  // namespace sqlxml
