#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

#include "sqlxml/engine/export.hpp"
#include "sqlxml/engine/open_source.hpp"

// The jobs from file to file, as the command runs them. "-" is standard input or output. An output that
// is also an input is refused, and after a failure every output file is as it was.
namespace sqlxml {

struct ExportFiles {
  std::optional<std::filesystem::path> document{};
  std::optional<std::filesystem::path> xsd{};
};

ExportSummary export_to_files(std::string_view source, const ExportFiles& files,
                              const ExportOptions& options = {}, const SourceOptions& source_options = {});

void convert_file(const std::filesystem::path& input, const std::filesystem::path& output,
                  const OutputOptions& options = {});

}  // namespace sqlxml
