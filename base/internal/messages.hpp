#pragma once

#include <span>
#include <string>
#include <string_view>

#include "sqlxml/base/error.hpp"

// Helpers for writing errors and warnings.
namespace sqlxml {

/// Returns `text` with control characters and invalid UTF-8 written as `\xNN`, so that a message stays on one
/// line and cannot control the terminal.
std::string printable(std::string_view text);

/// The lines of another library's message, joined by spaces.
std::string as_one_line(std::string_view text);

/// `text` between two `mark`s, with each `mark` inside it doubled, as SQL does.
std::string enclose(std::string_view text, char mark);

/// Formats an identifier for a message, in double quotes.
std::string quote_name(std::string_view name);

/// Formats a value for a message, in single quotes. A long value is cut short.
std::string quote_value(std::string_view value);

/// Returns text such as `; did you mean "Album"?` if a candidate is close to `wrong`, and otherwise "".
std::string did_you_mean(std::string_view wrong, std::span<const std::string> candidates);

inline void warn(const DiagnosticHandler& handler, const Diagnostic& warning) {
  if (handler) handler(warning);
}

/// Runs `action`, and adds `position` to an error that comes out of it.
template <class Action>
decltype(auto) with_position(const Position& position, Action&& action) {
  try {
    return action();
  } catch (Error& error) {
    error.locate(position);
    throw;
  }
}

}  // namespace sqlxml
