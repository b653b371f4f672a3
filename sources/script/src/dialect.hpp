#pragma once

#include <optional>
#include <string_view>

#include "sqlxml/sources/script.hpp"

namespace sqlxml::script {

/// The first line of the scripts that an import writes.
inline constexpr std::string_view standard_heading = "-- Standard SQL, written by sqlxml";

/// What becomes of a name without quotes. Where it is kept, names match in any case.
enum class Folding { upper, lower, keep };

/// How one dialect differs from the others. A list of words has a space before and after each.
struct Dialect {
  SqlDialect id;
  std::optional<SqlType> (*type_named)(std::string_view declaration);
  Folding folding;
  std::string_view default_schema;  ///< Empty for the catalog's name.

  bool has_bracket_names = false;
  bool has_backquote_names = false;
  bool has_backslash_escapes = false;
  bool has_dollar_quotes = false;
  bool has_nested_comments = false;
  bool has_mysql_comments = false;  ///< From # to the line's end; and /*!...*/ is code.

  std::string_view batch_separator{};  ///< Ends a batch when it is alone on a line.
  bool needs_semicolons = true;
  bool routines_end_with_batch = false;
  /// Commands of the client, which end with their line.
  std::string_view command_symbols{};
  std::string_view command_words{};

  bool keeps_crlf_in_strings = false;
  bool empty_string_is_null = false;
  bool plus_joins_strings = false;
  bool records_collations = false;
  /// Whether an INSERT without a column list has values for these.
  bool lists_identity_columns = true;
  bool lists_generated_columns = true;
  /// Whether a given value moves an identity's counter, and a null asks for the next.
  bool identity_follows_values = false;

  /// Text that tells the dialect, separated by '|'. One sign outweighs any number of hints.
  std::string_view signs{};
  std::string_view hints{};
};

const Dialect& dialect_of(SqlDialect id);

/// Standard SQL, if nothing in the start of a script says otherwise.
const Dialect& detect_dialect(std::string_view start);

/// Whether `list` has `word`, which is in upper case.
bool lists_word(std::string_view list, std::string_view word);

/// The size of the space beyond ASCII that `text` starts with, such as a no-break space; else 0. Scripts
/// that were copied from a web page have them, and files that were joined have byte-order marks inside.
std::size_t unicode_space_size(std::string_view text);

}  // namespace sqlxml::script
