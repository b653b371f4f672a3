#pragma once

#include <memory>
#include <string_view>

#include "sqlxml/sources/source.hpp"

namespace sqlxml {

/// Connects with any URI or connection string that libpq takes, and holds one read-only snapshot for as
/// long as the source lasts. Inspection finds the dimensions of arrays. `snapshot` is one to join, from
/// pg_export_snapshot().
std::unique_ptr<Source> open_postgresql(std::string_view connection,
                                        ValueInspection inspection = ValueInspection::on,
                                        const std::string& snapshot = {});

}  // namespace sqlxml
