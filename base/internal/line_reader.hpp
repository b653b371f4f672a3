#pragma once

#include <optional>
#include <string_view>

#include "base/internal/unicode_input.hpp"

namespace sqlxml {

/// The lines of a text as people save it: in any Unicode encoding, with LF or CRLF. The first line tells
/// which, so that in an LF file a line can end in a carriage return of its own.
class LineReader {
 public:
  explicit LineReader(ByteSource& source) : input_(source) { input_.decode_marked(); }

  /// Without its line end. Valid until the next call.
  std::optional<std::string_view> next();

  /// Whether `next` would have to ask the source for more.
  bool would_wait() { return input_.utf8().buffered().empty(); }

 private:
  UnicodeInput input_;
  std::optional<bool> has_crlf_;
};

}  // namespace sqlxml
