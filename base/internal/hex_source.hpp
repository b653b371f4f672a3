#pragma once

#include "base/internal/unicode_input.hpp"

namespace sqlxml {

/// The bytes that a text of hex digits spells, as people copy it from a query window: in any Unicode
/// encoding, with or without 0x, and with any white space.
class HexSource final : public ByteSource {
 public:
  /// Whether a file that starts so is such a text.
  static bool matches(std::string_view start);

  explicit HexSource(ByteSource& text) : text_(text) { text_.decode_marked(); }

  std::size_t read(std::span<char> buffer) override;
  std::string name() const override { return text_.name(); }

 private:
  /// Unset at the end, or at a fault.
  std::optional<int> next_digit();

  UnicodeInput text_;
  std::uint64_t digit_count_ = 0;
  std::string fault_;
};

}  // namespace sqlxml
