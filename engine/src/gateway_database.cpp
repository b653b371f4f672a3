#include "engine/src/gateway_database.hpp"

#include <utility>

#include <fmt/core.h>

#include "base/src/ascii.hpp"
#include "base/src/sqlstate.hpp"
#include "sources/dialects/src/sqlite_inspection.hpp"
#include "sources/dialects/src/sqlite_types.hpp"
#include "sources/sqlite/src/catalog_reader.hpp"
#include "sources/src/stored_values.hpp"

namespace sqlxml::gateway {
namespace {

/// About a millisecond.
constexpr int steps_between_checks = 100'000;

/// Writes need no rule here: the file is open read-only, and only a query is run. A virtual table prepares
/// writes even to be read.
int authorize(void* /*unused*/, int action, const char* /*first*/, const char* function,
              const char* /*database*/, const char* /*view*/) {
  const bool runs_foreign_code =
      action == SQLITE_FUNCTION &&
      (equal_ignoring_case(function, "load_extension") || equal_ignoring_case(function, "fts3_tokenizer"));
  return action == SQLITE_ATTACH || action == SQLITE_DETACH || runs_foreign_code ? SQLITE_DENY : SQLITE_OK;
}

/// Passes each row to `adjust` once the batch keeps it.
class QueryReader final : public RowReader {
 public:
  using Adjust = std::function<void(std::span<Value>, RowBatch&)>;

  QueryReader(const sqlite::Database& database, const Table& table, Adjust adjust)
      : rows_(database, sqlite::select_sql(table)), adjust_(std::move(adjust)) {}

  void read(RowBatch& batch) override {
    while (!batch.is_full() && rows_.step()) {
      const std::span<Value> values = batch.add_null_row();
      rows_.read_row(values);
      batch.keep(values);
      adjust_(values, batch);
    }
  }

 private:
  sqlite::Statement rows_;
  Adjust adjust_;
};

void insert_row(sqlite::Statement& insert, std::initializer_list<Value> values) {
  std::size_t place = 0;
  for (const Value& value : values) insert.bind(place++, value);
  insert.run();
}

bool may_name_system_table(std::string_view sql) {
  const std::string lower = to_lower(sql);
  return contains(lower, "sysobjects") || contains(lower, "syscolumns") || contains(lower, "sysusers");
}

}  // namespace

GuardedDatabase::GuardedDatabase(const Served& served, std::function<bool()> is_interrupted)
    : database_(served.path), name_(served.name), is_interrupted_(std::move(is_interrupted)) {
  sqlite3* handle = database_.handle();
  sqlite3_limit(handle, SQLITE_LIMIT_ATTACHED, 0);
  sqlite3_db_config(handle, SQLITE_DBCONFIG_DEFENSIVE, 1, nullptr);
  sqlite3_set_authorizer(handle, authorize, nullptr);
  sqlite3_progress_handler(
      handle, steps_between_checks,
      [](void* self) { return static_cast<GuardedDatabase*>(self)->is_interrupted_() ? 1 : 0; }, this);
}

Catalog GuardedDatabase::catalog() { return sqlite::read_catalog(database_, name_); }

Table GuardedDatabase::describe_query(std::string_view sql) {
  if (!has_system_tables_ && may_name_system_table(sql)) make_system_tables();
  const sqlite::Statement statement(database_, sql);
  if (!statement.is_query()) throw Error("this server is read-only", sqlstate::syntax_or_access_error);
  Table query{.kind = TableKind::query, .query = std::string(sql)};
  while (query.columns.size() < statement.column_count()) {
    const std::size_t next = query.columns.size();
    query.columns.push_back(
        {statement.column_name(next), sqlite::type_or_text(statement.declared_type(next))});
  }
  return query;
}

void GuardedDatabase::prepare(std::span<Table> tables) {
  for (Table& table : tables) inspect(table);
}

std::vector<WireTypeChooser> GuardedDatabase::inspect(Table& table) {
  std::vector<WireTypeChooser> choosers;
  choosers.reserve(table.columns.size());
  for (const Column& column : table.columns) choosers.emplace_back(column.type);
  const auto observe = [&](std::span<Value> row, RowBatch& /*batch*/) {
    for (std::size_t i = 0; i < row.size(); ++i) choosers[i].observe(row[i]);
  };
  const sqlite::Statement described(database_, sqlite::select_sql(table));
  sqlite::inspect_columns(
      table, [&](std::size_t column) { return described.declared_type(column); },
      [&] { return std::make_unique<QueryReader>(database_, table, observe); });
  return choosers;
}

std::unique_ptr<RowReader> GuardedDatabase::read_rows(const Table& table) {
  // Inspection makes a column binary if any of its values is.
  std::vector<std::size_t> binary_columns;
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    if (table.columns[i].type.is<BinaryType>()) binary_columns.push_back(i);
  }
  return std::make_unique<QueryReader>(
      database_, table,
      [binary_columns, scratch = std::string()](std::span<Value> row, RowBatch& batch) mutable {
        for (const std::size_t i : binary_columns) make_bytes(row[i], batch, scratch);
      });
}

/// The part of SQL Server's and Sybase's catalog that lists tables and columns. An interrupted write would
/// end the transaction, so these are not interrupted.
void GuardedDatabase::make_system_tables() {
  constexpr std::int64_t allows_null = 8;
  const Catalog listed = catalog();
  has_system_tables_ = true;
  const std::function<bool()> usual_check = std::exchange(is_interrupted_, [] { return false; });
  database_.execute("CREATE TEMP TABLE sysusers AS SELECT 1 AS uid, 'main' AS name");
  database_.execute("CREATE TEMP TABLE sysobjects (id INTEGER, uid SMALLINT, name TEXT, type VARCHAR(2))");
  database_.execute("CREATE TEMP TABLE syscolumns (id INTEGER, colid SMALLINT, name TEXT, status SMALLINT)");
  sqlite::Statement add_object(database_, "INSERT INTO temp.sysobjects VALUES (?, 1, ?, ?)");
  sqlite::Statement add_column(database_, "INSERT INTO temp.syscolumns VALUES (?, ?, ?, ?)");
  std::int64_t id = 0;
  for (const Table& table : listed.tables) {
    insert_row(add_object, {++id, table.name.local, table.kind == TableKind::view ? "V" : "U"});
    std::int64_t place = 0;
    for (const Column& column : table.columns)
      insert_row(add_column,
                 {id, ++place, column.name, column.nullability == Nullability::nullable ? allows_null : 0});
  }
  is_interrupted_ = usual_check;
}

}  // namespace sqlxml::gateway
