#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/internal/input_buffer.hpp"
#include "tds/internal/tokens.hpp"
#include "tds/src/fields.hpp"

// Encodes and decodes the tokens of a response (MS-SSTDS 2.2.7).
namespace sqlxml::tds {

void put_token(std::string& out, const Token& token);

/// Reads the tokens of one response. Its memory depends on the largest row, not on the number of rows.
///
/// A token is consumed only once all of it has arrived. So if the source throws, as it does at a timeout,
/// `next` can be called again.
class TokenReader {
 public:
  explicit TokenReader(ByteSource& message) : message_(message) {}

  /// Returns nullopt at the end of the message.
  std::optional<Token> next();

  /// The offset in the message of the next token. After an error, that is the token at fault.
  std::uint64_t offset() const { return message_.offset(); }
  /// The next byte, without consuming it. Empty at the end of the message.
  std::string_view next_byte() { return message_.peek(1); }

  /// The unread bytes, for a response that is not made of tokens.
  ByteSource& bytes() { return message_; }

 private:
  Token read_token(FieldReader& in);
  Token read_body(TokenType type, FieldReader& in);
  Row read_row(FieldReader& in, std::span<const ColumnFormat> formats);

  InputBuffer message_;
  std::vector<ColumnFormat> formats_;
  std::map<std::uint16_t, std::vector<ColumnFormat>> total_formats_;
  std::vector<Cell> cells_;
};

}  // namespace sqlxml::tds
