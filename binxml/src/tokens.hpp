#pragma once

#include <cstdint>
#include <string_view>

namespace sqlxml::binxml {

inline constexpr std::string_view signature = "\xDF\xFF";
inline constexpr std::uint16_t utf16_code_page = 1200;
inline constexpr std::uint16_t utf8_code_page = 65001;

/// The largest value of an mb32 (a multi-byte integer). Microsoft's readers accept no more in an mb64 either.
inline constexpr std::uint64_t max_mb32 = 0x7FFF'FFFF;

/// MS-BINXML, section 2.
enum class Token : std::uint8_t {
  sql_smallint = 0x01,
  sql_int = 0x02,
  sql_real = 0x03,
  sql_float = 0x04,
  sql_money = 0x05,
  sql_bit = 0x06,
  sql_tinyint = 0x07,
  sql_bigint = 0x08,
  sql_uuid = 0x09,
  sql_decimal = 0x0A,
  sql_numeric = 0x0B,
  sql_binary = 0x0C,
  sql_char = 0x0D,
  sql_nchar = 0x0E,
  sql_varbinary = 0x0F,
  sql_varchar = 0x10,
  sql_nvarchar = 0x11,
  sql_datetime = 0x12,
  sql_smalldatetime = 0x13,
  sql_smallmoney = 0x14,
  sql_text = 0x16,
  sql_image = 0x17,
  sql_ntext = 0x18,
  sql_udt = 0x1B,
  xsd_timeoffset = 0x7A,
  xsd_datetimeoffset = 0x7B,
  xsd_dateoffset = 0x7C,
  xsd_time2 = 0x7D,
  xsd_datetime2 = 0x7E,
  xsd_date2 = 0x7F,
  xsd_time = 0x81,
  xsd_datetime = 0x82,
  xsd_date = 0x83,
  xsd_binhex = 0x84,
  xsd_base64 = 0x85,
  xsd_boolean = 0x86,
  xsd_decimal = 0x87,
  xsd_byte = 0x88,
  xsd_unsignedshort = 0x89,
  xsd_unsignedint = 0x8A,
  xsd_unsignedlong = 0x8B,
  xsd_qname = 0x8C,
  flush_names = 0xE9,
  extension = 0xEA,
  end_nest = 0xEB,
  nest = 0xEC,
  xml_text = 0xED,  ///< Not in the specification, but .NET reads it.
  qname_definition = 0xEF,
  name_definition = 0xF0,
  cdata_end = 0xF1,
  cdata = 0xF2,
  comment = 0xF3,
  processing_instruction = 0xF4,
  end_attributes = 0xF5,
  attribute = 0xF6,
  end_element = 0xF7,
  element = 0xF8,
  subset = 0xF9,
  public_id = 0xFA,
  system_id = 0xFB,
  doctype = 0xFC,
  encoding = 0xFD,
  declaration = 0xFE,
};

/// The token's name in the specification, or its code in hex if it has none.
std::string name_of(Token token);

constexpr bool is_value(Token token) { return token <= Token::xsd_qname; }

inline char* write_token(char* out, Token token) {
  *out = static_cast<char>(token);
  return out + 1;
}

}  // namespace sqlxml::binxml
