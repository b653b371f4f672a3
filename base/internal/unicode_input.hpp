#pragma once

#include <optional>
#include <string_view>

#include "base/internal/input_buffer.hpp"
#include "base/internal/transcoder.hpp"

namespace sqlxml {

/// A text file as UTF-8. It is taken to be that until one of the `decode` calls says otherwise.
class UnicodeInput {
 public:
  explicit UnicodeInput(ByteSource& source) : raw_(source) {}

  /// Decodes by a byte-order mark, which it drops, or by the zero bytes that ASCII has in UTF-16 and
  /// UTF-32. False if the start of the file shows neither.
  bool decode_marked();

  /// Does nothing if the input is being decoded already. From UTF-8, it only checks.
  void decode_from(std::string_view encoding);

  InputBuffer& utf8() { return decoded_ ? *decoded_ : raw_; }
  std::string name() const { return raw_.name(); }

 private:
  InputBuffer raw_;
  std::optional<DecodingSource> decoder_;
  std::optional<InputBuffer> decoded_;
};

}  // namespace sqlxml
