// Decodes the tokens of a response. A list in braces reads its fields from left to right.

#include <fmt/core.h>

#include "sqlxml/base/error.hpp"
#include "tds/src/token_stream.hpp"
#include "tds/src/type_fields.hpp"

namespace sqlxml::tds {
namespace {

std::vector<std::string> read_names(FieldReader& in) {
  std::vector<std::string> names;
  while (!in.at_end()) names.push_back(in.short_string());
  return names;
}

ColumnFormat read_format(FieldReader& in) { return {in.word(), in.word(), read_type(in)}; }

ColumnFormats read_column_formats(FieldReader& in) {
  ColumnFormats token;
  while (!in.at_end()) {
    ColumnFormat& format = token.columns.emplace_back(read_format(in));
    if (is_large(format)) format.table = in.counted<std::uint16_t>();
  }
  return token;
}

TotalFormats read_total_formats(FieldReader& in) {
  TotalFormats token{in.word()};
  for (int count = in.byte(); count > 0; --count) {
    token.totals.push_back({in.byte(), in.byte(), read_format(in)});
    ColumnFormat& format = token.totals.back().format;
    if (is_large(format)) format.table = in.short_string();
  }
  token.by_columns = in.short_string();
  return token;
}

ColumnOrigins read_origins(FieldReader& in) {
  ColumnOrigins token;
  while (!in.at_end()) {
    ColumnOrigins::Origin origin{in.byte(), in.byte(), in.byte()};
    if ((origin.status & ColumnOrigins::has_other_name) != 0) origin.name = in.short_string();
    token.origins.push_back(std::move(origin));
  }
  return token;
}

Notice read_notice(TokenType type, FieldReader& in) {
  return {type,
          in.little_endian<std::int32_t>(),
          in.byte(),
          in.byte(),
          std::string(in.counted<std::uint16_t>()),
          in.short_string(),
          in.short_string(),
          in.word()};
}

ReturnValue read_return_value(FieldReader& in) {
  ReturnValue token{in.short_string(), in.byte(), read_format(in)};
  token.datum = read_datum(in, token.format.type.type);
  return token;
}

/// A text or image value is NULL if it has no text pointer. So unlike other strings, it can be empty.
Cell read_cell(FieldReader& in, DataType type) {
  if (facts_of(type).framing != Framing::large) return {read_datum(in, type)};
  const std::string_view pointer = in.counted<std::uint8_t>();
  if (pointer.empty()) return {};
  const auto timestamp = in.little_endian<std::uint64_t>();
  return {read_datum(in, type).value_or(""), pointer, timestamp};
}

std::string rest_of(FieldReader& in) { return std::string(in.bytes(in.unread().size())); }

Error unknown_token(TokenType type) {
  return Error(fmt::format("0x{:02X} is not a token of TDS 4.2", static_cast<int>(type)));
}

}  // namespace

std::optional<Token> TokenReader::next() {
  if (next_byte().empty()) return std::nullopt;
  // A refill moves the bytes that the token's views point to. So after one, read the token again from its
  // start, now that all of it is buffered.
  for (;;) {
    FieldReader in(message_);
    Token token = read_token(in);
    if (in.has_refilled()) continue;
    message_.skip(in.offset());
    return token;
  }
}

Token TokenReader::read_token(FieldReader& in) {
  const auto type = in.little_endian<TokenType>();
  switch (type) {
    case TokenType::row: return read_row(in, formats_);
    case TokenType::total_row: {
      const std::uint16_t id = in.word();
      return TotalRow{id, read_row(in, total_formats_[id])};
    }
    case TokenType::offset: return KeywordOffset{in.word(), in.word()};
    case TokenType::return_status: return ReturnStatus{in.little_endian<std::int32_t>()};
    case TokenType::done:
    case TokenType::done_procedure:
    case TokenType::done_in_procedure:
      return Done{type, in.word(), in.word(), in.little_endian<std::uint32_t>()};
    default: break;
  }
  // 2.2.4.2.1.3: these bits mean a length of two bytes.
  if ((static_cast<unsigned>(type) & 0xB0U) != 0xA0U) throw unknown_token(type);
  FieldReader body(in.counted<std::uint16_t>());
  Token token = read_body(type, body);
  body.expect_end();
  return token;
}

Token TokenReader::read_body(TokenType type, FieldReader& in) {
  switch (type) {
    case TokenType::column_names: return ColumnNames{read_names(in)};
    case TokenType::column_formats: {
      ColumnFormats token = read_column_formats(in);
      formats_ = token.columns;
      total_formats_.clear();
      return token;
    }
    case TokenType::total_names: return TotalNames{in.word(), read_names(in)};
    case TokenType::total_formats: {
      TotalFormats token = read_total_formats(in);
      std::vector<ColumnFormat>& formats = total_formats_[token.id];
      formats.clear();
      for (const TotalFormats::Total& total : token.totals) formats.push_back(total.format);
      return token;
    }
    case TokenType::table_names: return TableNames{read_names(in)};
    case TokenType::column_origins: return read_origins(in);
    case TokenType::order: return Order{rest_of(in)};
    case TokenType::error:
    case TokenType::info: return read_notice(type, in);
    case TokenType::return_value: return read_return_value(in);
    case TokenType::login_ack:
      return LoginAck{in.byte(), in.little_endian<Version>(), in.short_string(), in.little_endian<Version>()};
    case TokenType::environment_change:
      return EnvironmentChange{in.little_endian<EnvironmentChange::Setting>(), in.short_string(),
                               in.short_string()};
    case TokenType::sspi: return SspiToken{rest_of(in)};
    default: throw unknown_token(type);
  }
}

Row TokenReader::read_row(FieldReader& in, std::span<const ColumnFormat> formats) {
  if (formats.empty()) throw Error("a row comes before the formats of its columns");
  cells_.resize(formats.size());
  for (std::size_t i = 0; i < formats.size(); ++i) cells_[i] = read_cell(in, formats[i].type.type);
  return {formats, cells_};
}

}  // namespace sqlxml::tds
