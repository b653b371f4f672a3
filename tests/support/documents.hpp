#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "sqlxml/engine/export.hpp"

// The library's jobs, from string to string.
namespace sqlxml::test {

struct Exported {
  std::string document;
  std::string xsd;
  std::vector<std::string> warnings;
};

Exported export_from(Source& source, ExportOptions options = {});

/// Exports table T of C.S, which has one nullable column, v, with a row for each value.
Exported export_column(const SqlType& type, const std::vector<Value>& values, ExportOptions options = {});

std::string converted(std::string_view document, const OutputOptions& options = {},
                      const InputOptions& input_options = {});

/// Each error as it would be printed.
std::vector<std::string> validity_errors(std::string_view document, std::string_view xsd);

/// The text of the Error that `action` throws, or "no error".
std::string error_of(const std::function<void()>& action);

/// Drops the line breaks and indents between tags.
std::string on_one_line(std::string_view xml);

}  // namespace sqlxml::test
