// Conversion between UTF-8 and the text of ODBC's functions.

#include "sources/odbc/src/text_arguments.hpp"

#include <algorithm>
#include <span>

#include "base/internal/bytes.hpp"
#include "base/internal/unicode.hpp"
#include "sources/internal/source_messages.hpp"

namespace sqlxml::odbc {

static_assert(sizeof(SQLWCHAR) == 2, "wide text is taken to be UTF-16");

TextArgument::TextArgument(std::string_view utf8) : utf8_(utf8), units_(utf8.size() + 1) {
  refuse_zero_byte(utf8);
  write_utf16(reinterpret_cast<char*>(units_.data()), utf8);
}

std::size_t TextBuffer::length() const {
  if (encoding_ == TextEncoding::wide)
    return static_cast<std::size_t>(std::ranges::find(units_, 0) - units_.begin());
  const std::string_view bytes = as_chars(std::as_bytes(std::span(units_)));
  return std::min(bytes.find('\0'), bytes.size());
}

std::string TextBuffer::to_utf8() const {
  const std::string_view bytes = as_chars(std::as_bytes(std::span(units_)));
  if (encoding_ == TextEncoding::utf8) return std::string(bytes.substr(0, length()));
  std::string text;
  append_utf16_as_utf8(text, bytes.substr(0, length() * sizeof(SQLWCHAR)), LoneSurrogates::keep);
  return text;
}

}  // namespace sqlxml::odbc
