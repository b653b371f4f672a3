#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "base/internal/unicode_input.hpp"

namespace sqlxml::captures {

/// The base of the sources that decode bytes from text, which may be in any Unicode encoding.
class TextDecoder : public ByteSource {
 public:
  std::size_t read(std::span<char> buffer) final;

  /// The name says that a byte offset counts the decoded bytes.
  std::string name() const final;

 protected:
  /// `text` must outlive this. `notation` is a literal such as "base64".
  TextDecoder(ByteSource& text, std::string_view notation);

  /// Appends the next few bytes, or none. Returns false at the end of the text.
  virtual bool decode_some(std::string& out) = 0;

  /// For peeking. Only `skip` may consume the text, since it counts the lines.
  InputBuffer& text() { return text_.utf8(); }
  void skip(std::size_t size);

  /// Throws an error at the next character.
  [[noreturn]] void fail(std::string message) const;
  /// The next character, quoted for a message.
  std::string quoted_character();

 private:
  const ByteSource& source_;
  UnicodeInput text_;
  std::string_view notation_;
  std::string decoded_;
  std::string_view unread_;  ///< The end of `decoded_`.
  std::uint64_t line_ = 1;
  std::uint64_t column_ = 1;
};

}  // namespace sqlxml::captures
