#pragma once

#include <optional>

#include "engine/src/captures/text_decoder.hpp"

namespace sqlxml::captures {

/// Decodes a dump in which each line has an offset, bytes in hex, and perhaps the same bytes as characters.
/// It checks every offset. A line with only `*` repeats the line before it up to the next offset.
class HexDumpSource final : public TextDecoder {
 public:
  /// Whether a file that begins with `text`, in UTF-8, looks like such a dump.
  static bool matches(std::string_view text);

  explicit HexDumpSource(ByteSource& text) : TextDecoder(text, "hex") {}

 private:
  bool decode_some(std::string& out) override;
  /// Returns false if repeated lines must be delivered before this one.
  bool decode_line(std::string_view line, std::string& out);
  std::uint64_t offset_value(std::string_view digits);

  std::uint64_t size_ = 0;  ///< Of all that has been decoded, and so the offset that must come next.
  std::string last_bytes_;
  bool is_repeating_ = false;
  std::optional<int> radix_;           ///< Of the offsets. Unset while they have all been zero.
  std::optional<std::size_t> indent_;  ///< Of the first line that has bytes.
};

}  // namespace sqlxml::captures
