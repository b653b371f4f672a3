#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "sqlxml/base/scalars.hpp"

// Encodes and decodes the bits of a hierarchyid (MS-SSCLRT 2.2.2).
namespace sqlxml::clr {

/// One number of a path. The label of a level is one or more numbers, with dots between them.
struct LabelPart {
  std::int64_t number = 0;
  bool ends_level = true;
  bool operator==(const LabelPart&) const = default;
};

class LabelReader {
 public:
  explicit LabelReader(Bytes bytes);

  /// Whether only padding is left. Throws if the value ends in the middle of a level.
  bool at_end() const;
  LabelPart next();

 private:
  std::size_t bits_left() const { return 8 * bytes_.size() - bit_offset_; }
  bool bit_at(std::size_t offset) const;
  bool is_at(std::string_view prefix) const;
  bool take_bit();

  Bytes bytes_;
  std::size_t bit_offset_ = 0;
  bool is_inside_level_ = false;
};

class LabelWriter {
 public:
  /// Throws if the number is out of range, or the value grows too long.
  void add(LabelPart part);
  std::vector<std::byte> finish() && { return std::move(bytes_); }

 private:
  void add_bit(bool bit);

  std::vector<std::byte> bytes_;
  std::size_t bit_count_ = 0;
};

void append_hierarchy_path(std::string& out, Bytes bytes);

}  // namespace sqlxml::clr
