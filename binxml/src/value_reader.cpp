#include "binxml/src/value_reader.hpp"

#include "base/internal/decimal.hpp"
#include "base/internal/microsoft_values.hpp"
#include "base/internal/unicode.hpp"
#include "binxml/src/dates.hpp"

namespace sqlxml::binxml {
namespace {

/// Money is stored in ten-thousandths, and is shown with two to four decimals, as in .NET.
Decimal money(std::int64_t units) { return trim_fraction(money_of(units), 2); }

/// The ICU name of a Windows code page. ICU knows most of them as `windows-N` or `ibm-N`.
std::string encoding_of_code_page(std::uint32_t code_page) {
  constexpr std::uint32_t iso_8859_base = 28'590;
  if (code_page == utf16_code_page) return "UTF-16LE";
  if (code_page > iso_8859_base && code_page <= iso_8859_base + 16)
    return fmt::format("ISO-8859-{}", code_page - iso_8859_base);
  const std::string windows = fmt::format("windows-{}", code_page);
  const std::string ibm = fmt::format("ibm-{}", code_page);
  return code_page < 1200 && !Transcoder::knows(windows) && Transcoder::knows(ibm) ? ibm : windows;
}

}  // namespace

Atom ValueReader::read(Token token, BinXmlVersion version, NameReader& names) {
  switch (token) {
    // Microsoft's readers have TINYINT unsigned and XSD-BYTE signed, the reverse of the specification.
    case Token::sql_bit:
    case Token::sql_tinyint: return std::int16_t{in_.byte()};
    case Token::xsd_byte: return std::int16_t{in_.little_endian<std::int8_t>()};
    case Token::sql_smallint: return in_.little_endian<std::int16_t>();
    case Token::xsd_unsignedshort: return std::int32_t{in_.little_endian<std::uint16_t>()};
    case Token::sql_int: return in_.little_endian<std::int32_t>();
    case Token::xsd_unsignedint: return std::int64_t{in_.little_endian<std::uint32_t>()};
    case Token::sql_bigint: return in_.little_endian<std::int64_t>();
    case Token::xsd_unsignedlong: return in_.little_endian<std::uint64_t>();
    case Token::sql_real: return in_.little_endian<float>();
    case Token::sql_float: return in_.little_endian<double>();
    case Token::sql_smallmoney: return money(in_.little_endian<std::int32_t>());
    case Token::sql_money: return money(in_.little_endian<std::int64_t>());
    case Token::sql_decimal:
    case Token::sql_numeric: return decimal();
    case Token::xsd_decimal: return trim_fraction(decimal(), 0);
    case Token::xsd_boolean: return in_.byte() != 0;
    case Token::sql_uuid: return swap_guid_order({in_.little_endian<decltype(Uuid::bytes)>()});
    case Token::sql_udt:
      return Binary{binary(mb32_bits, BinaryEncoding::base64).bytes, BinaryEncoding::base64, true};
    case Token::sql_binary:
    case Token::xsd_base64: return binary(mb32_bits, BinaryEncoding::base64);
    case Token::sql_varbinary:
    case Token::sql_image: return binary(mb64_bits, BinaryEncoding::base64);
    case Token::xsd_binhex: return binary(mb32_bits, BinaryEncoding::hex);
    case Token::sql_nchar: return Text(textdata());
    case Token::sql_nvarchar:
    case Token::sql_ntext: return Text(textdata(mb64_bits));
    case Token::sql_char: return Text(code_page_text(mb32_bits));
    case Token::sql_varchar:
    case Token::sql_text: return Text(code_page_text(mb64_bits));
    case Token::xsd_qname: text_ = names.qname_text(in_.varint(mb32_bits)); return Text(text_);
    default: return read_date_token(in_, token, version);
  }
}

std::string_view ValueReader::textdata(unsigned length_bits) {
  const std::uint64_t units = in_.varint(length_bits);
  const std::string_view bytes = in_.value_bytes(2 * units);
  if (text_.size() < max_utf8_size(bytes)) text_.resize(max_utf8_size(bytes));
  return {text_.data(), write_utf16_as_utf8(text_.data(), bytes)};
}

Decimal ValueReader::decimal() {
  const std::uint64_t size = in_.varint(mb32_bits);
  if (size != 7 && size != 11 && size != 15 && size != 19) {
    throw Error(fmt::format("a decimal has {} bytes, not 7, 11, 15 or 19", size));
  }
  const int precision = in_.byte();
  const int scale = in_.byte();
  if (precision > Decimal::max_digits || scale > precision) {
    throw Error(fmt::format("no decimal has precision {} and scale {}", precision, scale));
  }
  const bool negative = in_.byte() == 0;
  return make_decimal(negative, in_.little_endian<Uint128>(size - 3), scale, precision);
}

Binary ValueReader::binary(unsigned length_bits, BinaryEncoding encoding) {
  return {as_octets(in_.value_bytes(in_.varint(length_bits))), encoding};
}

std::string_view ValueReader::code_page_text(unsigned length_bits) {
  const std::uint64_t size = in_.varint(length_bits);
  if (size < sizeof code_page_) throw Error("a text is too short to hold its code page");
  const auto code_page = in_.little_endian<std::uint32_t>();
  const std::string_view bytes = in_.value_bytes(size - sizeof code_page_);
  if (code_page == utf8_code_page) return bytes;
  if (!transcoder_ || code_page != code_page_) {
    transcoder_ = std::make_unique<Transcoder>(encoding_of_code_page(code_page));
    code_page_ = code_page;
  }
  text_.clear();
  transcoder_->append_as_utf8(text_, bytes);
  return text_;
}

}  // namespace sqlxml::binxml
