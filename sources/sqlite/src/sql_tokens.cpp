#include "sources/sqlite/src/sql_tokens.hpp"

#include <utility>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "sqlxml/base/error.hpp"

namespace sqlxml::sqlite {
namespace {

bool is_word_byte(char c) { return is_letter(c) || is_digit(c) || c == '_' || c == '$' || octet(c) >= 0x80; }

void skip_past(std::string_view& sql, std::string_view end) {
  const std::size_t found = sql.find(end);
  sql.remove_prefix(found == std::string_view::npos ? sql.size() : found + end.size());
}

/// `sql` starts after the opening quote. A doubled quote stands for one, but a closing bracket cannot be
/// escaped.
std::string take_quoted(std::string_view& sql, char closer) {
  std::string text;
  for (;;) {
    text += take_while(sql, [&](char c) { return c != closer; });
    if (!take(sql, closer)) return text;
    const bool is_doubled = closer != ']' && take(sql, closer);
    if (!is_doubled) return text;
    text += closer;
  }
}

}  // namespace

bool SqlToken::is_word(std::string_view word) const { return !is_quoted && equal_ignoring_case(text, word); }

bool is_rowid_name(std::string_view name) { return has_item(rowid_names, to_lower(name)); }

std::vector<SqlToken> sql_tokens(std::string_view sql) {
  std::vector<SqlToken> tokens;
  const std::size_t size = sql.size();
  for (sql = trim_left(sql); !sql.empty(); sql = trim_left(sql)) {
    const char first = sql.front();
    const std::size_t offset = size - sql.size();
    if (take(sql, "--")) {
      skip_past(sql, "\n");
    } else if (take(sql, "/*")) {
      skip_past(sql, "*/");
    } else if (is_word_byte(first)) {
      tokens.push_back({std::string(take_while(sql, is_word_byte)), false, offset});
    } else {
      sql.remove_prefix(1);
      const bool is_quote = first == '\'' || first == '"' || first == '`' || first == '[';
      std::string text(1, first);
      if (is_quote) text = take_quoted(sql, first == '[' ? ']' : first);
      tokens.push_back({std::move(text), is_quote, offset});
    }
  }
  return tokens;
}

std::string strict_sql(std::string_view sql) {
  std::string strict;
  std::size_t copied = 0;
  for (const SqlToken& token : sql_tokens(sql)) {
    if (!token.is_quoted && contains("?:@$", token.text.substr(0, 1))) {
      throw Error(fmt::format("{} marks a parameter, and none has a value", quote_value(token.text)),
                  sqlstate::syntax_or_access_error);
    }
    if (sql[token.offset] != '"') continue;
    const std::string quoted = enclose(token.text, '"');
    if (!sql.substr(token.offset).starts_with(quoted)) break;  // SQLite reports the missing quote.
    strict.append(sql.substr(copied, token.offset - copied)).append(enclose(token.text, '`'));
    copied = token.offset + quoted.size();
  }
  return strict.append(sql.substr(copied));
}

std::set<std::string> words_of(std::string_view sql) {
  std::set<std::string> words;
  for (const SqlToken& token : sql_tokens(sql)) words.insert(to_upper(token.text));
  return words;
}

}  // namespace sqlxml::sqlite
