#pragma once

#include <optional>
#include <string_view>

#include "base/internal/unicode_input.hpp"

namespace sqlxml {

/// Reads the lines of a text in any Unicode encoding, with LF or CRLF line ends. The first line decides which
/// of the two the file has, so in an LF file a later line can keep a final carriage return.
class LineReader {
 public:
  explicit LineReader(ByteSource& source) : input_(source) { input_.decode_marked(); }

  /// Returns the next line without its line end, or nullopt at the end. The view is valid until the next
  /// call.
  std::optional<std::string_view> next();

  /// Whether `next` would have to ask the source for more.
  bool would_wait() { return input_.utf8().buffered().empty(); }

 private:
  UnicodeInput input_;
  std::optional<bool> has_crlf_;
};

}  // namespace sqlxml
