#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "tds/internal/data_types.hpp"
#include "tds/internal/identity.hpp"

// The tokens of a response (MS-SSTDS 2.2.7). Text is in the connection's character set.
namespace sqlxml::tds {

enum class TokenType : std::uint8_t {
  offset = 0x78,
  return_status = 0x79,
  column_names = 0xA0,
  column_formats = 0xA1,
  table_names = 0xA4,
  column_origins = 0xA5,
  total_names = 0xA7,
  total_formats = 0xA8,
  order = 0xA9,
  error = 0xAA,
  info = 0xAB,
  return_value = 0xAC,
  login_ack = 0xAD,
  row = 0xD1,
  total_row = 0xD3,
  environment_change = 0xE3,
  sspi = 0xED,
  done = 0xFD,
  done_procedure = 0xFE,
  done_in_procedure = 0xFF,
};

struct ColumnFormat {
  static constexpr std::uint16_t nullable = 0x01;

  std::uint16_t user_type = 0;
  std::uint16_t flags = 0;  ///< Sybase has the rest of the user type here.
  TypeInfo type{};
  std::string table{};  ///< For text and image.
};

struct Cell {
  Datum datum{};
  // For text and image. jTDS assumes a pointer of 16 bytes.
  std::string_view text_pointer{"\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0", 16};
  std::uint64_t timestamp = 0;
};

/// COLNAME.
struct ColumnNames {
  std::vector<std::string> names;
};

/// COLFMT.
struct ColumnFormats {
  std::vector<ColumnFormat> columns;
};

/// ROW. Like TotalRow and ReturnValue, it holds views that are valid only until the next token is read.
struct Row {
  std::span<const ColumnFormat> formats;
  std::span<const Cell> cells;
};

/// ALTNAME.
struct TotalNames {
  std::uint16_t id;
  std::vector<std::string> names;
};

/// ALTFMT.
struct TotalFormats {
  struct Total {
    std::uint8_t operation;
    std::uint8_t operand;
    ColumnFormat format;
  };
  std::uint16_t id;
  std::vector<Total> totals{};
  std::string by_columns{};  ///< Column numbers, one byte each.
};

/// ALTROW.
struct TotalRow {
  std::uint16_t id;
  Row row;
};

/// TABNAME.
struct TableNames {
  std::vector<std::string> names;
};

/// COLINFO.
struct ColumnOrigins {
  static constexpr std::uint8_t has_other_name = 0x20;
  struct Origin {
    std::uint8_t column;
    std::uint8_t table;
    std::uint8_t status;
    std::string name{};
  };
  std::vector<Origin> origins;
};

struct Order {
  std::string columns;  ///< Column numbers, one byte each.
};

/// OFFSET.
struct KeywordOffset {
  std::uint16_t keyword;
  std::uint16_t offset;
};

/// DONE, DONEPROC and DONEINPROC.
struct Done {
  static constexpr std::uint16_t more = 0x01;
  static constexpr std::uint16_t failed = 0x02;
  static constexpr std::uint16_t has_count = 0x10;
  static constexpr std::uint16_t acknowledges_attention = 0x20;
  static constexpr std::uint16_t call_in_batch = 0x80;
  static constexpr std::uint16_t failed_severely = 0x100;
  static constexpr std::uint16_t select_command = 0xC1;
  static constexpr std::uint16_t execute_command = 0xE0;

  TokenType type = TokenType::done;
  std::uint16_t status = 0;
  std::uint16_t command = 0;
  std::uint32_t row_count = 0;
};

/// ENVCHANGE.
struct EnvironmentChange {
  enum class Setting : std::uint8_t { database = 1, language, character_set, packet_size };
  Setting setting;
  std::string value;
  std::string old_value{};
};

/// ERROR and INFO.
struct Notice {
  TokenType type = TokenType::error;
  std::int32_t number = 0;
  std::uint8_t state = 1;
  std::uint8_t severity = 0;
  std::string text{};
  std::string server{};
  std::string procedure{};
  std::uint16_t line = 0;
};

struct LoginAck {
  std::uint8_t sql_interface;
  Version tds_version;
  std::string program;
  Version program_version;
};

struct ReturnStatus {
  std::int32_t value;
};

struct ReturnValue {
  std::string name;
  std::uint8_t status;
  ColumnFormat format;
  Datum datum{};
};

struct SspiToken {
  std::string bytes;
};

using Token = std::variant<Row, ColumnNames, ColumnFormats, TotalNames, TotalFormats, TotalRow, TableNames,
                           ColumnOrigins, Order, KeywordOffset, Done, EnvironmentChange, Notice, LoginAck,
                           ReturnStatus, ReturnValue, SspiToken>;

/// Whether this is a text or image column, whose format has a table name and whose values have a text
/// pointer.
inline bool is_large(const ColumnFormat& format) {
  return facts_of(format.type.type).framing == Framing::large;
}

}  // namespace sqlxml::tds
