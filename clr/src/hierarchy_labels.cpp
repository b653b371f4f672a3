#include "clr/src/hierarchy_labels.hpp"

#include <algorithm>
#include <array>

#include "clr/src/field_reader.hpp"
#include "xml/internal/lexical.hpp"

namespace sqlxml::clr {
namespace {

constexpr std::size_t max_hierarchy_bytes = 892;

/// The encoding of the `size` numbers that start at `min`. Each is written as the bits of `prefix` and then
/// those of `pattern`, whose dots are replaced by the bits of the number minus `min`. The fixed bits of the
/// pattern let SQL Server read a value backwards.
struct LabelRange {
  std::string_view prefix;
  std::string_view pattern;
  std::int64_t min;
  std::int64_t size = std::int64_t{1} << std::ranges::count(pattern, '.');
};

constexpr std::string_view six_bits = "..0.1...";
constexpr std::string_view ten_bits = "...0...0.1...";
constexpr std::string_view twelve_bits = ".....0...0.1...";
constexpr std::string_view thirty_two_bits = "...................0......0...0.1...";
constexpr std::string_view forty_eight_bits = "..............0.....................0......0...0.1...";

constexpr std::array<LabelRange, 13> label_ranges{{
    {"000100", forty_eight_bits, -281'479'271'682'120},
    {"000101", thirty_two_bits, -4'294'971'464},
    {"000110", twelve_bits, -4168},
    {"0010", six_bits, -72},
    {"00111", "...", -8},
    {"01", "..", 0},
    {"100", "..", 4},
    {"101", "...", 8},
    {"110", six_bits, 16},
    {"1110", ten_bits, 80},
    {"11110", twelve_bits, 1104},
    {"111110", thirty_two_bits, 5200},
    {"111111", forty_eight_bits, 4'294'972'496},
}};

/// A number before a dot is stored plus one, so that /1.5/ sorts after /1/ and all its descendants.
constexpr std::int64_t dot_bias(bool ends_level) { return ends_level ? 0 : 1; }

std::string too_long_message() {
  return fmt::format("a hierarchyid has at most {} bytes", max_hierarchy_bytes);
}

}  // namespace

LabelReader::LabelReader(Bytes bytes) : bytes_(bytes) {
  if (bytes.size() > max_hierarchy_bytes) fail_at_byte(max_hierarchy_bytes, too_long_message());
}

bool LabelReader::at_end() const {
  constexpr std::string_view padding = "0000000";
  if (bits_left() > padding.size() || !is_at(padding.substr(0, bits_left()))) return false;
  if (is_inside_level_) fail_at_byte(bytes_.size() - 1, "the last label ends in a dot");
  return true;
}

LabelPart LabelReader::next() {
  const std::size_t start = bit_offset_ / 8;
  const auto range = std::ranges::find_if(label_ranges, [&](const LabelRange& r) { return is_at(r.prefix); });
  if (range == label_ranges.end()) {
    fail_at_byte(start, "the bits are neither a label nor padding, which is up to seven zeros");
  }
  if (range->prefix.size() + range->pattern.size() >= bits_left()) {
    fail_at_byte(start, "the value is cut short in a label");
  }
  bit_offset_ += range->prefix.size();
  std::int64_t distance = 0;
  for (const char place : range->pattern) {
    const bool bit = take_bit();
    if (place == '.') {
      distance = 2 * distance + (bit ? 1 : 0);
    } else if (bit != (place == '1')) {
      fail_at_byte((bit_offset_ - 1) / 8, fmt::format("a fixed bit of a label is not {}", place));
    }
  }
  const bool ends_level = take_bit();
  is_inside_level_ = !ends_level;
  return {range->min + distance - dot_bias(ends_level), ends_level};
}

bool LabelReader::bit_at(std::size_t offset) const {
  return (bytes_[offset / 8] & std::byte{0x80} >> offset % 8) != std::byte{0};
}

bool LabelReader::is_at(std::string_view prefix) const {
  std::size_t offset = bit_offset_;
  return prefix.size() <= bits_left() &&
         std::ranges::all_of(prefix, [&](char digit) { return bit_at(offset++) == (digit == '1'); });
}

bool LabelReader::take_bit() { return bit_at(bit_offset_++); }

void LabelWriter::add(LabelPart part) {
  const std::int64_t bias = dot_bias(part.ends_level);
  const std::int64_t min = label_ranges.front().min - bias;
  const std::int64_t max = label_ranges.back().min + label_ranges.back().size - 1 - bias;
  if (part.number < min || part.number > max) {
    throw Error(fmt::format("a number before a {} must be from {} to {}", part.ends_level ? "slash" : "dot",
                            min, max),
                sqlstate::numeric_out_of_range);
  }
  const std::int64_t stored = part.number + bias;
  const LabelRange& range =
      *std::ranges::find_if(label_ranges, [&](const LabelRange& r) { return stored < r.min + r.size; });
  for (const char digit : range.prefix) add_bit(digit == '1');
  std::int64_t weight = range.size;
  for (const char place : range.pattern) {
    if (place == '.') weight /= 2;
    add_bit(place == '.' ? ((stored - range.min) & weight) != 0 : place == '1');
  }
  add_bit(part.ends_level);
  if (bytes_.size() > max_hierarchy_bytes) throw Error(too_long_message(), sqlstate::string_right_truncation);
}

void LabelWriter::add_bit(bool bit) {
  if (bit_count_ % 8 == 0) bytes_.emplace_back();
  if (bit) bytes_.back() |= std::byte{0x80} >> bit_count_ % 8;
  ++bit_count_;
}

void append_hierarchy_path(std::string& out, Bytes bytes) {
  out += '/';
  LexicalBuffer buffer;
  for (LabelReader reader(bytes); !reader.at_end();) {
    const LabelPart part = reader.next();
    out += lexical_form(part.number, buffer);
    out += part.ends_level ? '/' : '.';
  }
}

}  // namespace sqlxml::clr
