#pragma once

#include <optional>
#include <string_view>

#include "base/internal/input_buffer.hpp"
#include "base/internal/transcoder.hpp"

namespace sqlxml {

/// Presents a text file as UTF-8. The bytes pass through unchanged until a `decode` call sets an encoding.
class UnicodeInput {
 public:
  explicit UnicodeInput(ByteSource& source) : raw_(source) {}

  /// Detects a Unicode encoding from a byte-order mark, which it drops, or from the zero bytes that ASCII
  /// text has in UTF-16 and UTF-32. Returns false if the start of the file has neither.
  bool decode_marked();

  /// Decodes from `encoding`, unless decoding has started already. For UTF-8 it only validates the input.
  void decode_from(std::string_view encoding);

  InputBuffer& utf8() { return decoded_ ? *decoded_ : raw_; }
  std::string name() const { return raw_.name(); }

 private:
  InputBuffer raw_;
  std::optional<DecodingSource> decoder_;
  std::optional<InputBuffer> decoded_;
};

}  // namespace sqlxml
