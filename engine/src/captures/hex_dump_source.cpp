#include "engine/src/captures/hex_dump_source.hpp"

#include <charconv>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/binary_text.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/unicode.hpp"
#include "engine/src/captures/sample.hpp"

namespace sqlxml::captures {
namespace {

constexpr std::size_t max_dump_line_bytes = 4096;
constexpr std::size_t usual_bytes_per_line = 16;
constexpr std::size_t powershell_offset_digits = 16;
constexpr std::size_t od_offset_digits = 7;

struct DumpLine {
  std::string_view offset;
  bool has_colon = false;
  std::string bytes{};
  bool has_words = false;         ///< Some group of digits is longer than a byte.
  std::string_view characters{};  ///< All that follows the bytes.
  bool is_well_formed = false;
};

/// The column of characters may itself look like hex, so its start is told by the spaces before it. Two
/// spaces also divide the halves of a line, except in xxd. PowerShell 7 has only one before the characters.
bool ends_bytes(const DumpLine& line, std::size_t gap) {
  const std::size_t count = line.bytes.size();
  if (count == 0) return false;
  if (count == usual_bytes_per_line && line.offset.size() == powershell_offset_digits && !line.has_colon)
    return true;
  return gap > 2 || (gap == 2 && (line.has_colon || count != usual_bytes_per_line / 2));
}

/// `text` has no white space around it.
DumpLine parse_dump_line(std::string_view text) {
  constexpr std::size_t fewest_offset_digits = 4;
  take(text, "0x");
  DumpLine line{.offset = take_hex_digits(text), .has_colon = take(text, ':')};
  if (line.offset.size() < fewest_offset_digits || line.offset.size() > powershell_offset_digits) return line;
  while (!text.empty()) {
    const std::size_t gap = take_while(text, is_space).size();
    if (gap == 0) return line;
    if (ends_bytes(line, gap)) break;
    std::string_view rest = text;
    const std::string_view group = take_hex_digits(rest);
    if (group.empty() || group.size() % 2 != 0 || (!rest.empty() && !is_space(rest[0]))) {
      if (gap == 1) return line;
      break;
    }
    append_decoded(line.bytes, group, BinaryEncoding::hex);
    line.has_words = line.has_words || group.size() > 2;
    text = rest;
  }
  line.characters = text;
  // The characters may have a mark on each side, or a space in the middle.
  line.is_well_formed =
      text.empty() || (!line.bytes.empty() && count_characters(text) <= line.bytes.size() + 2);
  return line;
}

/// A blank line, or one of those that PowerShell's Format-Hex puts first.
bool is_dump_heading(std::string_view line) {
  return line.find_first_not_of("- ") == std::string_view::npos || line.starts_with("Label:") ||
         line.starts_with("Path:") || line.starts_with("Offset ") ||
         line == "00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F";
}

std::uint64_t parse_offset(std::string_view digits, int radix) {
  std::uint64_t value = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), value, radix);
  return value;
}

}  // namespace

bool HexDumpSource::matches(std::string_view text) {
  std::string_view first = take_line(text);
  while (is_dump_heading(first) && !text.empty()) first = take_line(text);
  const DumpLine line = parse_dump_line(first);
  if (line.bytes.empty()) return false;
  // Plain hex in groups has no offsets, though UTF-32 starts with zeros.
  if (line.has_words && !line.has_colon && line.offset.size() % 4 == 0) return false;
  if (line.offset.find_first_not_of('0') == std::string_view::npos) return true;
  // A dump that lacks its first line is an error too, if it can be told from plain hex.
  const bool is_plain_hex = first.find_first_not_of("0123456789abcdefABCDEFxX \t") == std::string_view::npos;
  return line.is_well_formed && line.offset.starts_with('0') && !is_plain_hex;
}

bool HexDumpSource::decode_some(std::string& out) {
  const std::string_view line = peek_line(text(), max_dump_line_bytes);
  if (line.empty() && is_repeating_) fail("the dump ends after *, without the offset that ends the repeats");
  if (line.size() == max_dump_line_bytes) fail("this line is too long for a hex dump");
  if (line.empty()) return false;
  const std::string_view content = trim(line);
  if (content == "*" && !last_bytes_.empty()) {
    is_repeating_ = true;
  } else if (!content.empty() && (indent_ || !is_dump_heading(content))) {
    if (!decode_line(line, out)) return true;
  }
  skip(line.size());
  return true;
}

bool HexDumpSource::decode_line(std::string_view line, std::string& out) {
  const DumpLine parsed = parse_dump_line(trim(line));
  if (!parsed.is_well_formed) fail(quote_value(trim(line)) + " is not a line of a hex dump");
  if (parsed.has_words && !parsed.has_colon)
    fail("this dump has words, whose byte order is unknown; make it with hexdump -C or od -A x -t x1");
  const std::uint64_t offset = offset_value(parsed.offset);
  // Wireshark indents the server's lines by four spaces, and counts their offsets separately.
  const std::size_t indent = line.size() - trim_left(line).size();
  const bool is_other_side = indent_ && (indent == *indent_ + 4 || indent + 4 == *indent_) && offset == 0;
  if (is_other_side) fail("the dump has both directions of a connection; save one direction at a time");
  if (!indent_) indent_ = indent;

  const bool is_repeat = is_repeating_ && offset > size_ && (offset - size_) % last_bytes_.size() == 0;
  if (!is_repeat) {
    if (offset != size_) {
      fail(fmt::format("the hex dump has the offset {} after {} bytes, so a line is missing or damaged",
                       parsed.offset, size_));
    }
    is_repeating_ = false;
    last_bytes_ = parsed.bytes;
  }
  out = last_bytes_;
  size_ += last_bytes_.size();
  return !is_repeat;
}

// od writes seven digits in octal, or with -A d in decimal. Some versions also write seven in hex.
std::uint64_t HexDumpSource::offset_value(std::string_view digits) {
  if (!radix_ && size_ > 0) {
    radix_ = 16;
    for (const int radix : {10, 8}) {
      if (digits.size() == od_offset_digits && parse_offset(digits, radix) == size_) radix_ = radix;
    }
  }
  return parse_offset(digits, radix_.value_or(16));
}

}  // namespace sqlxml::captures
