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

/// A query puts one of these before a value whose kind the driver would not tell.
inline constexpr char real_tag = 'r';
inline constexpr char text_tag = 't';

struct Transfer {
  SQLSMALLINT c_type = SQL_C_WCHAR;
  std::optional<std::size_t> max_bytes{};  ///< Unset for a value of any length, which is fetched in pieces.
  std::optional<CharacterType> padding{};  ///< The CHAR(n) that the driver may have trimmed.
  Conversion conversion = Conversion::none;
  bool is_tagged = false;  ///< Text after `real_tag` is a double, and text after `text_tag` is text.
};

/// Decimals, dates and times travel as text: drivers' structures for them lose digits, zones and zero dates.
std::vector<Transfer> transfers_for(const Table& table, TextEncoding encoding);

/// Whether the source has text in the column, and the user gave it a type with a character set. Its stored
/// bytes are then wanted, and not the text that the driver makes of them.
bool needs_stored_bytes(const Column& column);

/// For a source that cannot get at the stored bytes: throws if a column of `table` needs them.
void refuse_character_sets(const Table& table);

/// Sets `value` from what the driver gave. Text and bytes are copied into `batch`.
void store_fetched(Value& value, std::string_view bytes, const Transfer& transfer, RowBatch& batch,
                   std::string& scratch);

}  // namespace sqlxml::odbc
