#include "engine/src/captures/hex_list_source.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"

namespace sqlxml::captures {
namespace {

constexpr std::size_t max_declaration_bytes = 512;

bool take_byte_prefix(std::string_view& text) {
  return take(text, "0x") || take(text, "0X") || take(text, "\\x");
}

bool declares_array(std::string_view text) {
  const auto is_allowed = [](char c) {
    return is_letter(c) || is_digit(c) || is_space(c) || contains("_[]=", std::string_view(&c, 1));
  };
  return contains(text, "[") && std::ranges::all_of(text, is_allowed);
}

/// The text after the first `mark`, or none.
std::string_view text_after(std::string_view text, std::string_view mark) {
  const std::size_t found = text.find(mark);
  return found == std::string_view::npos ? std::string_view() : text.substr(found + mark.size());
}

}  // namespace

bool HexListSource::matches(Sample text) {
  constexpr std::size_t telling_bytes = 4;
  // Hex with only white space in it is for HexSource, which also takes longer runs of digits.
  const std::size_t mark = text.bytes.find_first_of(",-:{\\");
  if (mark >= short_sample_bytes) return false;
  StringSource source(text.bytes);
  HexListSource decoder(source);
  const std::string decoded = read_sample(decoder);
  // Bare pairs of decimal digits between commas may as well be CSV, and a few pairs may be a date.
  const bool may_be_csv =
      text.bytes[mark] == ',' && text.bytes.find_first_of("xXabcdefABCDEF") == std::string_view::npos;
  return (decoded.size() >= telling_bytes && !may_be_csv) || is_surely_document({decoded, text.is_whole});
}

bool HexListSource::decode_some(std::string& out) {
  skip_space_and_comments();
  const std::string_view next = text().peek(3);
  if (next.empty()) {
    if (place_ == Place::in_array) fail("the text ends before the array's closing brace");
    return false;
  }
  if (place_ == Place::start) {
    // A declaration may start with hex digits too, as "char" and "byte" do, but not with exactly two.
    const bool is_pair = next.size() == 3 && hex_value(next[1]) >= 0 && !is_letter(next[2]);
    const bool is_declaration = next[0] == '{' || (is_letter(next[0]) && !is_pair);
    place_ = is_declaration ? Place::between_arrays : Place::in_list;
  } else if (place_ == Place::between_arrays) {
    read_declaration();
  } else if (place_ == Place::in_array && next[0] == '}') {
    check_size(declared_size_);
    skip(1);
    place_ = Place::between_arrays;
  } else {
    out.push_back(read_byte());
    ++item_count_;
  }
  return true;
}

void HexListSource::skip_space_and_comments() {
  const auto skip_through = [&](std::string_view end) {
    while (!text().peek(1).empty() && text().peek(end.size()) != end) skip(1);
    const bool has_end = !text().peek(1).empty();
    if (has_end) skip(end.size());
    return has_end;
  };
  for (std::string_view next = text().peek(2); !next.empty(); next = text().peek(2)) {
    if (is_space(next[0])) {
      skip(1);
    } else if (next == "//") {
      skip_through("\n");
    } else if (next == "/*") {
      skip(2);
      if (!skip_through("*/")) fail("the text ends inside a comment");
    } else {
      break;
    }
  }
}

char HexListSource::read_byte() {
  constexpr std::size_t look_ahead = 6;
  const std::string_view next = text().peek(look_ahead);
  std::string_view rest = next;
  const bool has_prefix = take_byte_prefix(rest);
  const std::string_view digits = take_hex_digits(rest);
  // In C, a number without the prefix is decimal.
  const bool is_byte =
      has_prefix ? digits.size() == 1 || digits.size() == 2 : digits.size() == 2 && place_ != Place::in_array;
  if (!is_byte || (!rest.empty() && is_letter(rest[0]))) {
    const std::string_view word = take_while(rest, is_letter);
    const std::string_view item = next.substr(0, static_cast<std::size_t>(word.end() - next.begin()));
    fail((item.empty() ? quoted_character() : quote_value(item)) + " is not a byte in hex");
  }
  int value = 0;
  for (const char digit : digits) value = value * 16 + hex_value(digit);
  skip(next.size() - rest.size());
  skip_space_and_comments();
  const std::string_view separator = text().peek(1);
  if (separator == "," || separator == "-" || separator == ":") skip(1);
  return static_cast<char>(value);
}

void HexListSource::read_declaration() {
  const std::string_view next = text().peek(max_declaration_bytes);
  const std::size_t end = next.find_first_of("{;");
  const std::string_view declaration = trim(next.substr(0, end));
  const bool is_complete = end != std::string_view::npos;
  if (is_complete && next[end] == '{' && (declaration.empty() || declares_array(declaration))) {
    start_array(declaration);
  } else if (is_complete && next[end] == ';' && contains(declaration, "_len = ")) {
    check_size(text_after(declaration, "_len = "));  // xxd -i ends with this variable.
  } else if (end != 0) {
    fail(quote_value(declaration) + " does not declare an array of bytes");
  }
  skip(end + 1);
}

void HexListSource::start_array(std::string_view declaration) {
  if (const std::string_view name = text_after(declaration, "char peer"); !name.empty()) {
    if (peer_.value_or(name[0]) != name[0])
      fail("the arrays have both directions of a connection; save one direction at a time");
    peer_ = name[0];
  }
  std::string_view size = text_after(declaration, "[");
  declared_size_ = size.starts_with('0') ? "" : take_digits(size);
  item_count_ = 0;
  place_ = Place::in_array;
}

void HexListSource::check_size(std::string_view declared_digits) const {
  if (!declared_digits.empty() && declared_digits != std::to_string(item_count_))
    fail(fmt::format("the array has {} bytes, but is declared to have {}", item_count_, declared_digits));
}

}  // namespace sqlxml::captures
