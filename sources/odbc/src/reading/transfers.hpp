#pragma once

// Which C type each column is fetched as, and how the fetched bytes become a value.

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <sqlext.h>

#include "sources/odbc/src/text_arguments.hpp"
#include "sqlxml/mapping/catalog.hpp"
#include "sqlxml/mapping/row_batch.hpp"

namespace sqlxml::odbc {

/// What is done to a fetched value.
enum class Conversion {
  none,
  to_single,      ///< A double that a float holds exactly becomes that float.
  to_bytes,       ///< The column was given a binary type.
  parse_double,   ///< Text that is a number becomes the nearest double.
  decimal_comma,  ///< A comma in a number's text is its point.
};

/// A query can put one of these characters before a value, to say how it is stored when the driver would not.
inline constexpr char real_tag = 'r';
inline constexpr char text_tag = 't';

/// How one column is fetched.
struct Transfer {
  SQLSMALLINT c_type = SQL_C_WCHAR;
  std::optional<std::size_t> max_bytes{};  ///< Unset for a value of any length, which is fetched in pieces.
  std::optional<CharacterType> padding{};  ///< The CHAR(n) that the driver may have trimmed.
  Conversion conversion = Conversion::none;
  bool is_tagged = false;  ///< Text after `real_tag` is a double, and text after `text_tag` is text.
};

/// Chooses a transfer for each column. Decimals, dates and times are fetched as text, because ODBC's
/// structures for them lose digits, time zones and zero dates.
std::vector<Transfer> transfers_for(const Table& table, TextEncoding encoding);

/// Throws if a column of `table` needs its stored bytes. It is for a source that cannot get them.
void refuse_character_sets(const Table& table);

/// Sets `value` from what the driver gave. Text and bytes are copied into `batch`.
void store_fetched(Value& value, std::string_view bytes, const Transfer& transfer, RowBatch& batch,
                   std::string& scratch);

}  // namespace sqlxml::odbc
