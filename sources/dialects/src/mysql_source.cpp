#include "sources/dialects/internal/mysql_source.hpp"

#include <utility>

#include "sources/dialects/internal/mysql_sql.hpp"
#include "sources/internal/source_messages.hpp"

namespace sqlxml {

MySqlSource::MySqlSource(std::shared_ptr<SqlSession> connection)
    : connection_(std::move(connection)),
      session_(*connection_),
      catalog_(session_, [this](const std::string& sql, Table& table) { add_result_columns(sql, table); }) {}

Table MySqlSource::describe_query(std::string_view sql) {
  Table table{.kind = TableKind::query, .query = std::string(sql)};
  session_.switch_to(SqlAuthor::user);
  add_result_columns(table.query, table);
  if (table.columns.empty()) throw not_a_query();
  return table;
}

void MySqlSource::find_equal_keys(const JoinSide& left, const JoinSide& right,
                                  const KeyPairHandler& on_pair) {
  query_equal_keys(*this, mysql_key_syntax(), left, right, on_pair);
}

SqlAuthor author_of(const Table& table, const RowChoice& choice) {
  return table.kind == TableKind::query || choice.has_users_sql() ? SqlAuthor::user : SqlAuthor::library;
}

}  // namespace sqlxml
