#include "cli/src/console.hpp"

#include <cstdio>
#include <tuple>

#include <fmt/format.h>
#include <unistd.h>

#include "base/internal/line_reader.hpp"
#include "base/internal/output_buffer.hpp"
#include "sqlxml/base/file.hpp"

namespace sqlxml::cli {

void print_output(std::string_view text) { OutputFile("-").write(text); }

void print_message(std::string_view text) { std::ignore = std::fwrite(text.data(), 1, text.size(), stderr); }

void print_error(const Diagnostic& error) {
  print_message(fmt::format("sqlxml: error: {}\n", to_string(error)));
}

void print_warning(const Diagnostic& warning) {
  print_message(fmt::format("sqlxml: warning: {}\n", to_string(warning)));
}

Format output_format(std::optional<Format> asked, const std::filesystem::path& output) {
  const Format format = asked.value_or(format_of_path(output).value_or(Format::xml));
  if (format != Format::xml && output == "-" && ::isatty(STDOUT_FILENO) != 0) {
    throw Error::usage("binary XML is not written to a terminal; use -o FILE, or a pipe");
  }
  return format;
}

ExitStatus map_lines(std::span<const std::string> arguments,
                     const std::function<LineResult(std::string_view)>& map) {
  OutputFile standard_output("-");
  OutputBuffer out(standard_output);
  ExitStatus status = ExitStatus::done;
  const auto print_one = [&](std::string_view input, const Position& position) {
    LineResult result{"", false};
    try {
      result = map(input);
    } catch (Error& error) {
      out.flush();
      error.locate(position);
      print_error(error.diagnostic());
    }
    out.append(result.line);
    out.put('\n');
    if (!result.passed) status = ExitStatus::failed;
  };

  for (const std::string& argument : arguments) print_one(argument, {});
  if (arguments.empty()) {
    InputFile standard_input("-");
    LineReader lines(standard_input);
    Position position{.file = standard_input.name(), .line = 0};
    while (const std::optional<std::string_view> line = lines.next()) {
      ++*position.line;
      print_one(*line, position);
      // A person or a program may be waiting for this answer before sending the next line.
      if (lines.would_wait()) out.flush();
    }
  }
  out.flush();
  return status;
}

}  // namespace sqlxml::cli
