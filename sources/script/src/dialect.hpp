// The differences between the dialects of SQL scripts, as data, and the detection of a script's dialect.
#pragma once

#include <optional>
#include <string_view>

#include "sqlxml/sources/script.hpp"

namespace sqlxml::script {

/// The first line of a script that an import writes. It marks the script as standard SQL.
inline constexpr std::string_view standard_heading = "-- Standard SQL, written by sqlxml";

/// How the case of a name without quotes is changed. With `keep`, names also match whatever their case.
enum class Folding { upper, lower, keep };

/// How one dialect differs from the others. Lists of words are in upper case and separated by spaces.
struct Dialect {
  SqlDialect id;
  std::optional<SqlType> (*type_named)(std::string_view declaration);
  Folding folding;
  std::string_view default_schema;  ///< If this is empty, the catalog's name is used.

  bool has_bracket_names = false;
  bool has_backquote_names = false;
  bool has_backslash_escapes = false;
  bool has_dollar_quotes = false;
  bool has_nested_comments = false;
  bool has_mysql_comments = false;  ///< # starts a comment, and the text of /*!...*/ is code.

  std::string_view batch_separator{};  ///< Ends a batch when it is alone on a line.
  bool needs_semicolons = true;
  bool routines_end_with_batch = false;
  /// The characters and words that start a command for the client program. Such a command ends with its line.
  std::string_view command_symbols{};
  std::string_view command_words{};

  bool keeps_crlf_in_strings = false;
  bool empty_string_is_null = false;
  bool plus_joins_strings = false;
  bool records_collations = false;
  /// Whether an INSERT without a column list has values for identity columns, and for generated columns.
  bool lists_identity_columns = true;
  bool lists_generated_columns = true;
  /// Whether inserting a value into an identity column advances its counter, and inserting a null takes the
  /// next number.
  bool identity_follows_values = false;

  /// Text that `detect_dialect` looks for, separated by '|'. A marker is strong evidence of this dialect,
  /// such as a dump's heading. A hint is only typical of it. The spaces count: see `skeleton_of` in
  /// dialect.cpp.
  std::string_view markers{};
  std::string_view hints{};
};

const Dialect& dialect_of(SqlDialect id);

/// Guesses the dialect from the start of a script. The dialect with the most markers wins, and hints only
/// break a tie. If nothing is found, the result is standard SQL.
const Dialect& detect_dialect(std::string_view start);

/// The size in bytes of the non-ASCII space that `text` starts with, or 0 if there is none. Scripts copied
/// from a web page have no-break spaces, and concatenated files have byte-order marks in the middle.
std::size_t unicode_space_size(std::string_view text);

}  // namespace sqlxml::script
