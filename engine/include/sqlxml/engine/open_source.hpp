#pragma once

#include <memory>
#include <string_view>

#include "sqlxml/sources/source.hpp"

namespace sqlxml {

struct SourceOptions {
  ValueInspection inspection = ValueInspection::on;
};

/// Opens the SOURCE of the command line: a file, "-", postgresql://... or odbc:CONNECTION-STRING.
std::unique_ptr<Source> open_source(std::string_view location, const SourceOptions& options = {});

}  // namespace sqlxml
