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

/// To standard output. Throws if that fails.
void print_output(std::string_view text);

// To standard error.
void print_message(std::string_view text);
void print_error(const Diagnostic& error);
void print_warning(const Diagnostic& warning);

/// The format that was asked for, else the one that the path implies, else text. Refuses to send a binary
/// format to a terminal.
Format output_format(std::optional<Format> asked, const std::filesystem::path& output);

/// The line to print for an input, and whether the input passed.
struct LineResult {
  std::string line;
  bool passed = true;
};

/// Prints one line for each argument, or with none for each line of standard input. An input that `map`
/// refuses gets an empty line and an error, and the rest go on.
ExitStatus map_lines(std::span<const std::string> arguments,
                     const std::function<LineResult(std::string_view)>& map);

}  // namespace sqlxml::cli
