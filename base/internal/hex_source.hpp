#pragma once

#include "base/internal/unicode_input.hpp"

namespace sqlxml {

/// Decodes hex text into bytes. It accepts what people copy from a query window: any Unicode encoding, with
/// or without 0x, and with white space anywhere.
class HexSource final : public ByteSource {
 public:
  /// Whether a file that begins with `start` looks like hex text.
  static bool matches(std::string_view start);

  explicit HexSource(ByteSource& text) : text_(text) { text_.decode_marked(); }

  std::size_t read(std::span<char> buffer) override;
  std::string name() const override { return text_.name(); }

 private:
  /// Returns nullopt at the end of the text, or at a bad character, for which it sets `fault_`.
  std::optional<int> next_digit();

  UnicodeInput text_;
  std::uint64_t digit_count_ = 0;
  std::optional<std::string> fault_;
};

}  // namespace sqlxml
