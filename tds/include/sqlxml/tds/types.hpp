#pragma once

#include <cstdint>
#include <string>

// The data types of TDS 4.2. Clause numbers are those of MS-SSTDS.
namespace sqlxml::tds {

/// 2.2.5.3. A name that ends in `_n` is the form of a type that can be null.
enum class DataType : std::uint8_t {
  null = 0x1F,
  image = 0x22,
  text = 0x23,
  guid = 0x24,
  varbinary = 0x25,
  int_n = 0x26,
  varchar = 0x27,
  binary = 0x2D,
  character = 0x2F,
  int1 = 0x30,
  bit = 0x32,
  int2 = 0x34,
  decimal = 0x37,
  int4 = 0x38,
  datetime4 = 0x3A,
  float4 = 0x3B,
  money = 0x3C,
  datetime = 0x3D,
  float8 = 0x3E,
  numeric = 0x3F,
  bit_n = 0x68,
  decimal_n = 0x6A,
  numeric_n = 0x6C,
  float_n = 0x6D,
  money_n = 0x6E,
  datetime_n = 0x6F,
  money4 = 0x7A,
  int8 = 0x7F,
};

struct TypeInfo {
  DataType type = DataType::null;
  /// The length of the longest string, or the size of a number or date of an `_n` type. Other types need
  /// none.
  std::uint32_t max_bytes = 0;
  std::uint8_t precision = 0;
  std::uint8_t scale = 0;
};

struct ResultColumn {
  std::string name;
  TypeInfo type;
};

/// How a decimal is encoded. A stream does not say which layout it uses, and the wrong one gives another
/// number.
enum class DecimalLayout {
  sybase,         ///< Sign 0 is positive, and the digits are big-endian.
  microsoft,      ///< Sign 1 is positive, and the digits are little-endian.
  specification,  ///< Sign 0 is positive, and the digits are little-endian, as MS-SSTDS has it.
};

}  // namespace sqlxml::tds
