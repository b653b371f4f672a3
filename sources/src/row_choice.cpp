#include "sources/internal/row_choice.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "mapping/internal/join_key.hpp"
#include "mapping/internal/tables.hpp"

namespace sqlxml {
namespace {

/// A subquery that has a side's columns as k0, k1 and so on.
std::string side_sql(const JoinSide& side, const KeyCheckSyntax& syntax) {
  std::vector<std::string> items;
  for (const std::string& name : side.columns)
    items.push_back(fmt::format("{} AS k{}", enclose(name, syntax.quote), items.size()));
  const std::string rows =
      side.table.kind == TableKind::query
          ? fmt::format("({}) q", on_own_lines(without_final_semicolon(side.table.query)))
          : syntax.rows_of(side.table);
  return fmt::format("(SELECT {} FROM {}{})", fmt::join(items, ", "), rows, choice_sql({side.where}));
}

/// Whether texts that are stored as the same bytes are also read as the same. Padding can make them differ.
bool are_read_alike(const Column& a, const Column& b) {
  const auto* x = stored_type(a).underlying().as<CharacterType>();
  const auto* y = stored_type(b).underlying().as<CharacterType>();
  if (x == nullptr || y == nullptr) return false;
  return x->form == StringForm::fixed ? y->form == x->form && y->length == x->length
                                      : y->form != StringForm::fixed;
}

}  // namespace

std::string on_own_lines(std::string_view sql) { return fmt::format("\n{}\n", sql); }

std::string choice_sql(const RowChoice& choice, char quote) {
  std::vector<std::string> conditions;
  if (!choice.where.empty()) conditions.push_back("(" + on_own_lines(choice.where) + ")");
  if (choice.is_trial) conditions.emplace_back("1 = 0");
  std::string sql = conditions.empty() ? "" : fmt::format(" WHERE {}", fmt::join(conditions, " AND "));
  if (!choice.order.empty()) return sql + " ORDER BY" + on_own_lines(choice.order);
  for (const std::string& column : choice.order_columns)
    sql += (&column == choice.order_columns.data() ? " ORDER BY " : ", ") + enclose(column, quote);
  return sql;
}

std::string_view without_final_semicolon(std::string_view sql) {
  for (std::size_t at = sql.find(';'); at != std::string_view::npos; at = sql.find(';', at + 1)) {
    std::string_view rest = sql.substr(at);
    while (take(rest, ';')) rest = trim_left(rest);
    const bool is_in_quotes = std::ranges::count(sql.substr(0, at), '\'') % 2 != 0;
    if (rest.empty() || (rest.starts_with("--") && !contains(trim(rest), "\n") && !is_in_quotes))
      return sql.substr(0, at);
  }
  return sql;
}

std::string chosen_from_query(std::string_view query, const RowChoice& choice) {
  if (!choice.has_users_sql()) return std::string(query);
  return fmt::format("SELECT * FROM ({}) q{}", on_own_lines(without_final_semicolon(query)),
                     choice_sql(choice));
}

void query_equal_keys(Source& source, const KeyCheckSyntax& syntax, const JoinSide& left,
                      const JoinSide& right, const KeyPairHandler& on_pair) {
  const std::size_t count = left.columns.size();
  std::vector<std::string> items(2 * count);
  std::vector<std::string> conditions;
  std::vector<std::string> same_bytes;
  bool can_compare_bytes = syntax.exact_text != KeyCheckSyntax().exact_text;
  const auto exact = [&](const std::string& text) {
    return fmt::format(fmt::runtime(syntax.exact_text), text);
  };
  for (std::size_t i = 0; i < count; ++i) {
    const std::string a = fmt::format("a.k{}", i);
    const std::string b = fmt::format("b.k{}", i);
    items[i] = fmt::format("{} AS a{}", a, i);
    items[count + i] = fmt::format("{} AS b{}", b, i);
    const Column& own = *find_column(left.table, left.columns[i]);
    const Column& other = *find_column(right.table, right.columns[i]);
    const std::string equals = syntax.equals_for ? syntax.equals_for(left.table, own) : "=";
    const bool is_wrapped = left.is_referred_to && syntax.referring;
    conditions.push_back(
        fmt::format("{} {} {}", a, equals, is_wrapped ? syntax.referring(b, left.table, own) : b));
    if (is_equal_only_by_value(own, other)) continue;
    can_compare_bytes = can_compare_bytes && are_read_alike(own, other);
    same_bytes.push_back(fmt::format("{} {} {}", exact(a), syntax.equals, exact(b)));
  }
  // Nearly all pairs are usually the same bytes. Those need not leave the database.
  if (can_compare_bytes && !same_bytes.empty())
    conditions.push_back(fmt::format("NOT ({})", fmt::join(same_bytes, " AND ")));

  const Table pairs = source.describe_query(
      fmt::format("SELECT {} FROM {} a, {} b WHERE {}", fmt::join(items, ", "), side_sql(left, syntax),
                  side_sql(right, syntax), fmt::join(conditions, " AND ")));
  for_each_row(*source.read_rows(pairs), 2 * count,
               [&](std::span<const Value> row) { on_pair(row.first(count), row.last(count)); });
}

void for_each_row(RowReader& reader, std::size_t column_count,
                  const std::function<void(std::span<const Value>)>& visit) {
  RowBatch batch(column_count);
  do {
    batch.clear();
    reader.read(batch);
    for (std::size_t row = 0; row < batch.row_count(); ++row) visit(batch.row(row));
  } while (batch.row_count() > 0);
}

}  // namespace sqlxml
