#pragma once

#include <string>
#include <string_view>
#include <vector>

// Splits the statements in sqlite_schema, for what no pragma reports.
namespace sqlxml::sqlite {

struct SqlToken {
  std::string text;  ///< A word, a mark, or what stood between quotes.
  bool is_quoted = false;

  bool is_mark(char mark) const { return !is_quoted && text.size() == 1 && text.front() == mark; }
};

/// Comments and white space are dropped.
std::vector<SqlToken> sql_tokens(std::string_view sql);

}  // namespace sqlxml::sqlite
