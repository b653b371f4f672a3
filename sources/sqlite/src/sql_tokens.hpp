#pragma once

#include <array>
#include <set>
#include <string>
#include <string_view>
#include <vector>

// Splits the statements in sqlite_schema, for what no pragma reports.
namespace sqlxml::sqlite {

struct SqlToken {
  std::string text;  ///< A word, a mark, or what stood between quotes.
  bool is_quoted;
  std::size_t offset;  ///< Where it starts in the statement.

  bool is_mark(char mark) const { return !is_quoted && text.size() == 1 && text.front() == mark; }
  /// Whatever its letter case.
  bool is_word(std::string_view word) const;
};

inline constexpr std::array<std::string_view, 3> rowid_names{"rowid", "_rowid_", "oid"};

bool is_rowid_name(std::string_view name);

/// Comments and white space are dropped.
std::vector<SqlToken> sql_tokens(std::string_view sql);

/// Every word and quoted text of a statement, in capitals.
std::set<std::string> words_of(std::string_view sql);

}  // namespace sqlxml::sqlite
