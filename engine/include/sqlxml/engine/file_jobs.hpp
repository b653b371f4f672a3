#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

#include "sqlxml/engine/export.hpp"
#include "sqlxml/engine/import.hpp"
#include "sqlxml/engine/open_source.hpp"

// The jobs from file to file, as the command runs them. "-" is standard input or output. An output that
// is also an input is refused, and after a failure every output file is as it was.
namespace sqlxml {

/// Paths of the outputs. Leave a path unset to skip that file. A file whose name ends in .gz or .zst is
/// compressed.
struct ExportFiles {
  std::optional<std::filesystem::path> document{};
  std::optional<std::filesystem::path> xsd{};
  std::optional<std::filesystem::path> shape_template{};
};

/// `source` is what `open_source` takes. The format is that of `options`, whatever the ending.
ExportSummary export_to_files(std::string_view source, const ExportFiles& files,
                              const ExportOptions& options = {}, const SourceOptions& source_options = {});

struct ImportFiles {
  std::vector<std::filesystem::path> documents{};
  std::optional<std::filesystem::path> xsd{};
};

/// If `target` is "-", this writes an SQL script to standard output instead of loading a database.
ImportSummary import_files(const ImportFiles& files, std::string_view target,
                           const ImportOptions& options = {});

/// Several inputs are written one after another, with line breaks between them and only the first one's
/// XML declaration: as a fragment, or as the messages of an MC-NBFSE session.
void convert_files(const std::vector<std::filesystem::path>& inputs, const std::filesystem::path& output,
                   const OutputOptions& options = {}, const InputOptions& input_options = {});

}  // namespace sqlxml
