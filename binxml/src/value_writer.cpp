#include "binxml/src/value_writer.hpp"

#include "base/internal/decimal.hpp"
#include "base/internal/microsoft_values.hpp"
#include "base/internal/overloaded.hpp"
#include "base/internal/unicode.hpp"
#include "binxml/src/dates.hpp"
#include "xml/internal/lexical.hpp"

namespace sqlxml::binxml {
namespace {

void put_length(OutputBuffer& out, std::size_t length) {
  if (length > max_mb32) throw Error("a value is too long for MS-BINXML, whose lengths have 31 bits");
  put_varint(out, length);
}

void put_string(OutputBuffer& out, Text text, BinXmlText encoding) {
  if (encoding == BinXmlText::utf16) {
    put_token(out, Token::sql_nvarchar);
    return put_textdata(out, text);
  }
  const std::uint32_t code_page = utf8_code_page;
  put_token(out, Token::sql_varchar);
  put_length(out, sizeof code_page + text.view().size());
  out.commit(store_little_endian(out.reserve(sizeof code_page), code_page));
  out.append(text.view());
}

template <class Scalar>
void put_as_string(OutputBuffer& out, const Scalar& scalar, BinXmlText encoding) {
  LexicalBuffer buffer;
  put_string(out, Text(lexical_form(scalar, buffer)), encoding);
}

template <class Payload>
void put_fixed(OutputBuffer& out, Token token, const Payload& payload) {
  out.commit(store_little_endian(write_token(out.reserve(1 + sizeof payload), token), payload));
}

/// Writes SQL-DECIMAL (2.3.5), or a string if the number has more than 38 digits.
void put_decimal(OutputBuffer& out, const Decimal& number, BinXmlText encoding) {
  const Uint128 magnitude = magnitude_of(number);
  if (number.scale > Decimal::max_digits || magnitude >= wide_power_of_ten(Decimal::max_digits)) {
    return put_as_string(out, number, encoding);
  }
  const bool precision_holds = number.precision >= std::max<int>(1, number.scale) &&
                               number.precision <= Decimal::max_digits &&
                               magnitude < wide_power_of_ten(number.precision);
  std::size_t size = 4;
  while (size < sizeof magnitude && (magnitude >> (8 * size)) != 0) size += 4;

  char* end = write_token(out.reserve(5 + sizeof magnitude), Token::sql_decimal);
  *end++ = static_cast<char>(3 + size);
  *end++ = static_cast<char>(precision_holds ? number.precision : Decimal::max_digits);
  *end++ = static_cast<char>(number.scale);
  *end++ = number.negative ? 0 : 1;
  store_little_endian(end, magnitude);
  out.commit(end + size);
}

}  // namespace

void put_textdata(OutputBuffer& out, Text text) {
  std::string_view rest = text.view();
  put_length(out, text.is_plain() ? rest.size() : count_utf16_units(rest));
  while (!rest.empty()) {
    const std::string_view piece = utf8_prefix(rest, OutputBuffer::piece_bytes);
    char* room = out.reserve(2 * piece.size());
    out.commit(write_utf16(room, piece));
    rest.remove_prefix(piece.size());
  }
}

void put_counted(OutputBuffer& out, Bytes bytes) {
  put_length(out, bytes.size());
  out.append(as_chars(bytes));
}

void put_value(OutputBuffer& out, const Atom& atom, const BinXmlOptions& options) {
  visit_inline(Overloaded{
                   [&](const Text& text) { put_string(out, text, options.text); },
                   [&](const bool& truth) { put_fixed(out, Token::xsd_boolean, truth); },
                   [&](const std::int16_t& number) { put_fixed(out, Token::sql_smallint, number); },
                   [&](const std::int32_t& number) { put_fixed(out, Token::sql_int, number); },
                   [&](const std::int64_t& number) { put_fixed(out, Token::sql_bigint, number); },
                   [&](const std::uint64_t& number) { put_fixed(out, Token::xsd_unsignedlong, number); },
                   [&](const float& number) { put_fixed(out, Token::sql_real, number); },
                   [&](const double& number) { put_fixed(out, Token::sql_float, number); },
                   [&](const Decimal& number) { put_decimal(out, number, options.text); },
                   [&](const Uuid& uuid) { put_fixed(out, Token::sql_uuid, swap_guid_order(uuid)); },
                   [&](const Binary& binary) {
                     put_token(
                         out, binary.encoding == BinaryEncoding::hex ? Token::xsd_binhex : Token::xsd_base64);
                     put_counted(out, binary.bytes);
                   },
                   [&](const auto& date_or_time) {
                     char* end = write_date_token(out.reserve(max_date_bytes), date_or_time, options);
                     if (end == nullptr) return put_as_string(out, date_or_time, options.text);
                     out.commit(end);
                   },
               },
               atom);
}

}  // namespace sqlxml::binxml
