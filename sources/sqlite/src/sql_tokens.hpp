#pragma once

#include <array>
#include <set>
#include <string>
#include <string_view>
#include <vector>

// Splits the definitions in sqlite_schema into tokens, to find out what no pragma reports.
namespace sqlxml::sqlite {

struct SqlToken {
  std::string text;  ///< A word, a punctuation mark, or the text between quotes.
  bool is_quoted;
  std::size_t offset;  ///< Where it starts in the statement.

  bool is_mark(char mark) const { return !is_quoted && text.size() == 1 && text.front() == mark; }
  /// Whether this is `word` without quotes, in any letter case.
  bool is_word(std::string_view word) const;
};

inline constexpr std::array<std::string_view, 3> rowid_names{"rowid", "_rowid_", "oid"};

bool is_rowid_name(std::string_view name);

/// Comments and white space are dropped.
std::vector<SqlToken> sql_tokens(std::string_view sql);

/// Refuses a parameter, which SQLite would take for a null. Changes names in double quotes to names in
/// backquotes, since SQLite takes the former for a string if no column has the name.
std::string strict_sql(std::string_view sql);

/// The text of every token of a statement, in upper case.
std::set<std::string> words_of(std::string_view sql);

}  // namespace sqlxml::sqlite
