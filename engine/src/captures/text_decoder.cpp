#include "engine/src/captures/text_decoder.hpp"

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "base/internal/unicode.hpp"
#include "engine/src/captures/sample.hpp"

namespace sqlxml::captures {

TextDecoder::TextDecoder(ByteSource& text, std::string_view notation)
    : source_(text), text_(text), notation_(notation) {
  text_.decode_marked();
}

std::size_t TextDecoder::read(std::span<char> buffer) {
  while (unread_.empty()) {
    decoded_.clear();
    if (!decode_some(decoded_)) return 0;
    unread_ = decoded_;
  }
  const std::size_t size = unread_.copy(buffer.data(), buffer.size());
  unread_.remove_prefix(size);
  return size;
}

std::string TextDecoder::name() const { return name_inside(source_, fmt::format("decoded {}", notation_)); }

void TextDecoder::skip(std::size_t size) {
  for (const char c : text().buffered().substr(0, size)) {
    line_ += c == '\n' ? 1 : 0;
    column_ = c == '\n' ? 1 : column_ + 1;
  }
  text().skip(size);
}

void TextDecoder::fail(std::string message) const {
  throw Error(std::move(message), {}, {.file = name_for_errors(source_), .line = line_, .column = column_});
}

std::string TextDecoder::quoted_character() {
  constexpr std::size_t max_character_bytes = 4;
  const std::string_view next = text().peek(max_character_bytes);
  return next.empty() ? "the end of the text" : quote_value(next.substr(0, decode_utf8(next).size));
}

}  // namespace sqlxml::captures
