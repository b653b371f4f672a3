// Compares an exported document, as libxml2 reads it, with what a database's own client prints.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sqlxml::test {

/// Unset for a null.
using Cell = std::optional<std::string>;

/// The only ways in which the two texts of one value may differ.
enum class Spelling {
  same,
  boolean,       ///< The client prints t and f, or 1 and 0.
  padded,        ///< The client leaves out the spaces at the end of a CHAR.
  hex,           ///< The client may put \x or 0x before the digits, and use lower case.
  decimal,       ///< The client may leave out the zeros at the end of a fraction.
  single_float,  ///< Both read back as the same float.
  double_float,  ///< Both read back as the same double.
  double_bits,   ///< The client prints a double's bits in hex.
  moment,        ///< The client has a space for T, and may leave out zeros in a fraction or a zone.
  duration,      ///< The client puts a sign on each field, and leaves out those that are zero.
};

bool is_same_cell(const Cell& exported, const Cell& printed, Spelling spelling);

/// The cells of each table in a document with xsi:nil for nulls, row after row, by the name of the table's
/// element. An array or a row value is its members in braces, as psql prints an array.
std::map<std::string, std::vector<Cell>> cells_by_table(std::string_view xml);

/// Splits a client's output at each of `separators`, which also ends the last cell.
std::vector<Cell> split_cells(std::string_view output, std::string_view separators,
                              std::string_view null_text);

}  // namespace sqlxml::test
