#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "cli/src/command.hpp"
#include "sqlxml/base/error.hpp"
#include "sqlxml/engine/documents.hpp"

namespace sqlxml::cli {

/// Writes to standard output. Throws if that fails.
void print_output(std::string_view text);

// These write to standard error.
void print_message(std::string_view text);
void print_error(const Diagnostic& error);
void print_warning(const Diagnostic& warning);

/// Chooses the output's format: `asked` if it is set, else the one that the path's extension implies, else
/// text. Throws if that would send a binary format to a terminal.
Format output_format(std::optional<Format> asked, const std::filesystem::path& output);

/// The line to print for an input, and whether the input passed.
struct LineResult {
  std::string line;
  bool passed = true;
};

/// Prints the result of `map` for each argument, or, if there are none, for each line of standard input. If
/// `map` throws, this prints the error and an empty line, and goes on with the next input.
ExitStatus map_lines(std::span<const std::string> arguments,
                     const std::function<LineResult(std::string_view)>& map);

}  // namespace sqlxml::cli
