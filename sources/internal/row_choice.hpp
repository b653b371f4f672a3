// What an export with filters or nested rows asks of a source, and the SQL for it.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sources/internal/key_lists.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml {

/// Which of a table's rows to read, and in what order.
struct RowChoice {
  std::string where{};  ///< The user's SQL, like `order`.
  std::string order{};
  std::vector<std::string> order_columns{};  ///< The columns to sort by if `order` is empty.
  bool is_trial = false;                     ///< No row is wanted, only any error in the SQL.

  bool operator==(const RowChoice&) const = default;
  bool has_users_sql() const { return !where.empty() || !order.empty(); }
  bool is_whole_table() const { return !has_users_sql() && order_columns.empty(); }
};

/// The user's SQL on lines of its own, so that a comment at its end cannot hide what follows.
std::string on_own_lines(std::string_view sql);

/// The WHERE and ORDER BY clauses, after a space. Empty for a whole table.
std::string choice_sql(const RowChoice& choice, char quote = '"');

/// Drops the semicolons that end a query, and a comment after them, so that it can be used as a subquery.
std::string_view without_final_semicolon(std::string_view sql);

/// A query for the chosen rows of another.
std::string chosen_from_query(std::string_view query, const RowChoice& choice);

/// The columns of one table in a join.
struct JoinSide {
  const Table& table;
  std::vector<std::string> columns;
  std::string where;            ///< If this is not empty, other rows do not matter.
  bool is_referred_to = false;  ///< Whether this is the parent of a foreign key. Only the left side can be.
};

/// Takes the values of the two sides' columns. They are valid only during the call.
using KeyPairHandler = std::function<void(std::span<const Value> left, std::span<const Value> right)>;

/// InternalSource::find_equal_keys, by a join that the source runs as a query.
void query_equal_keys(Source& source, const KeyCheckSyntax& syntax, const JoinSide& left,
                      const JoinSide& right, const KeyPairHandler& on_pair);

/// Calls `visit` for each row that is left in `reader`.
void for_each_row(RowReader& reader, std::size_t column_count,
                  const std::function<void(std::span<const Value>)>& visit);

}  // namespace sqlxml
