// The contents of the mock driver's tables.

#include "tests/sources/odbc/mock_database.hpp"

#include <algorithm>
#include <cstddef>
#include <map>

namespace sqlxml::mock {
namespace {

Cell ascii_cell(std::string_view text) { return std::u16string(text.begin(), text.end()); }

/// The numbers 1 to 3000, with a null for each multiple of 7.
Result numbers_table() {
  Result table{{{"n", SQL_BIGINT, 19}}};
  for (int n = 1; n <= 3000; ++n) table.rows.push_back({n % 7 == 0 ? Cell() : ascii_cell(std::to_string(n))});
  return table;
}

/// One letter and 3000 surrogate pairs, so that a piece of an even length would split a pair.
Result texts_table() {
  std::u16string text = u"a";
  for (int i = 0; i < 3000; ++i) text += u"📦";
  return {{{"s", SQL_WLONGVARCHAR, 0}}, {{text}, {std::nullopt}}};
}

const std::map<std::string, Result, std::less<>>& tables() {
  static const std::map<std::string, Result, std::less<>> all{
      {"numbers", numbers_table()},
      {"texts", texts_table()},
      {"amounts",
       {{{"plain", SQL_FLOAT, 38, "NUMBER"},
         {"price", SQL_DECIMAL, 5, "NUMBER"},
         {"moment", SQL_TYPE_TIMESTAMP, 19, "TIMESTAMP"}},
        {{u"12345678901234567890123,5", u"12", u"2020-01-02 03:04:05.123456"}, {u"-,25", {}, {}}}}},
      {"a_b", {{{"id"}, {.name = "valid_from", .is_hidden = true}, {"name"}}, {{u"1", u"2020", u"Ann"}}}},
      {"axb", {{{"shown"}, {.name = "salary", .is_denied = true}}, {{u"yes", u"9"}}}},
  };
  return all;
}

Result text_result(std::size_t width, std::vector<std::vector<Cell>> rows) {
  for (std::vector<Cell>& row : rows) row.resize(width);
  return {std::vector(width, Column{"c"}), std::move(rows)};
}

Result select(const Result& table, std::string_view items, bool wants_rows) {
  Result result;
  result.rows.resize(wants_rows ? table.rows.size() : 0);
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    const Column& column = table.columns[i];
    if (items == "*" ? column.is_hidden : items.find('"' + column.name + '"') == std::string_view::npos)
      continue;
    if (column.is_denied) throw Failure{"42000", "permission denied"};
    result.columns.push_back(column);
    for (std::size_t row = 0; row < result.rows.size(); ++row) result.rows[row].push_back(table.rows[row][i]);
  }
  return result;
}

}  // namespace

Result list_tables() {
  std::vector<std::vector<Cell>> rows;
  for (const auto& [name, table] : tables()) rows.push_back({{}, {}, ascii_cell(name), u"TABLE"});
  rows.push_back({{}, {}, u"internals", u"SYSTEM TABLE"});
  return text_result(5, rows);
}

Result list_columns(std::string_view pattern) {
  std::vector<std::vector<Cell>> rows;
  for (const auto& [name, table] : tables()) {
    if (!std::ranges::equal(pattern, name, [](char p, char c) { return p == '_' || p == c; })) continue;
    for (const Column& column : table.columns)
      rows.push_back({{}, {}, ascii_cell(name), ascii_cell(column.name)});
  }
  return text_result(18, rows);
}

Result run_sql(std::string_view sql, std::string_view kept_error) {
  if (sql.starts_with("SET ") || sql.starts_with("START ") || sql.ends_with("engines LIMIT 0")) return {};
  if (sql == "SELECT database()" || sql == "SELECT @@sql_mode") return text_result(1, {{u""}});
  if (sql == "SHOW WARNINGS") {
    Result warnings = text_result(3, {});
    warnings.columns[0].name = "Level";
    warnings.columns[1].name = "Code";
    warnings.columns[2].name = "Message";
    if (!kept_error.empty()) warnings.rows.push_back({u"Error", u"1317", ascii_cell(kept_error)});
    return warnings;
  }
  constexpr std::string_view select_word = "SELECT ";
  constexpr std::string_view from_word = " FROM \"";
  const std::size_t from = sql.find(from_word);
  if (!sql.starts_with(select_word) || from == std::string_view::npos) throw Failure{"42000", "syntax error"};
  const std::string_view rest = sql.substr(from + from_word.size());
  const auto table = tables().find(rest.substr(0, rest.find('"')));
  if (table == tables().end()) throw Failure{"42S02", "no such table"};
  return select(table->second, sql.substr(select_word.size(), from - select_word.size()),
                !sql.ends_with("1 = 0"));
}

}  // namespace sqlxml::mock
