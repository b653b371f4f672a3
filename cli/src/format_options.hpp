#pragma once

#include "cli/src/command.hpp"
#include "sqlxml/engine/documents.hpp"
#include "sqlxml/engine/export.hpp"

// The options of the commands that read or write documents. Each `target` must outlive its option.
namespace sqlxml::cli {

inline constexpr const char* document_help =
    "A document in any format, or a capture as hex, base64, HTTP or net.tcp; - is standard input";

/// Runs `action`. If that throws, rethrows the error as a usage error that names `option`.
void blame_option(std::string_view option, const std::function<void()>& action);

/// An SQL type, or UDT(FIELDS).
SqlType parse_type(std::string_view text);

Option quiet_option(bool& target);
Option binary_option(std::string help, BinaryEncoding& target);
Option output_option(std::string& target);
Option format_option(std::string name, std::optional<Format>& target);
std::vector<Option> binxml_options(OutputOptions& target);

/// `--dictionary` and `--session`, which apply to all of `targets`. Each target gets a session of its own. If
/// the dictionary is read from a file, its path is stored in `file`.
std::vector<Option> nbfx_options(const std::vector<NbfxOptions*>& targets, std::string* file = nullptr);

/// `--shape`, which reads the file of a template.
Option template_option(std::string help, std::optional<ShapeTemplate>& target);

/// `--from` and the limits.
std::vector<Option> input_options(InputOptions& target);

}  // namespace sqlxml::cli
