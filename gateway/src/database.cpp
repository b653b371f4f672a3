#include "gateway/src/database.hpp"

#include <algorithm>
#include <climits>
#include <utility>

#include <fmt/core.h>
#include <sqlite3.h>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/sqlstate.hpp"
#include "sources/sqlite/internal/sqlite_error.hpp"
#include "tds/internal/deadline.hpp"

namespace sqlxml::gateway {
namespace {

/// How many of SQLite's steps run between checks of the limits. It is small, since a single step can be slow
/// if it builds a value of the maximum size.
constexpr int steps_between_checks = 100;
constexpr std::chrono::milliseconds time_between_polls(1);

/// Whether a pragma's argument only names what to describe. For any other pragma it is a new setting, which
/// takes effect as soon as the statement is prepared, and may apply to the whole process.
bool describes_its_argument(std::string_view pragma) {
  return is_one_of_in_any_case(pragma,
                               "TABLE_LIST TABLE_INFO TABLE_XINFO INDEX_LIST INDEX_INFO INDEX_XINFO "
                               "FOREIGN_KEY_LIST FOREIGN_KEY_CHECK INTEGRITY_CHECK QUICK_CHECK");
}

/// Writes are not denied here, because a virtual table prepares some even when it is only read. They cannot
/// run: the file is open read-only, and only queries are executed.
bool is_allowed(int action, const char* first, const char* second) {
  switch (action) {
    case SQLITE_ATTACH:
    case SQLITE_DETACH: return false;
    case SQLITE_PRAGMA: return second == nullptr || describes_its_argument(first);
    case SQLITE_FUNCTION: return !is_one_of_in_any_case(second, "LOAD_EXTENSION FTS3_TOKENIZER");
    default: return true;
  }
}

int authorize(void* /*unused*/, int action, const char* first, const char* second, const char* /*database*/,
              const char* /*view*/) {
  return is_allowed(action, first, second) ? SQLITE_OK : SQLITE_DENY;
}

/// Passes each value that is read to its column's WireTypeChooser.
class ObservedReader final : public RowReader {
 public:
  ObservedReader(std::unique_ptr<RowReader> rows, std::span<WireTypeChooser> choosers)
      : rows_(std::move(rows)), choosers_(choosers) {}

  void read(RowBatch& batch) override {
    rows_->read(batch);
    for (std::size_t row = 0; row < batch.row_count(); ++row) {
      for (std::size_t i = 0; i < choosers_.size(); ++i) choosers_[i].observe(batch.row(row)[i]);
    }
  }

 private:
  std::unique_ptr<RowReader> rows_;
  std::span<WireTypeChooser> choosers_;
};

bool may_name_system_table(std::string_view sql) {
  const std::string lower = to_lower(sql);
  return contains(lower, "sysobjects") || contains(lower, "syscolumns") || contains(lower, "sysusers");
}

}  // namespace

GuardedDatabase::GuardedDatabase(const Served& served, std::function<bool()> is_interrupted)
    : database_(served.path), served_(served), is_interrupted_(std::move(is_interrupted)) {
  sqlite3* handle = database_.handle();
  sqlite3_limit(handle, SQLITE_LIMIT_ATTACHED, 0);
  if (served.max_value_bytes > 0)
    sqlite3_limit(handle, SQLITE_LIMIT_LENGTH,
                  static_cast<int>(std::min<std::size_t>(served.max_value_bytes, INT_MAX)));
  sqlite3_db_config(handle, SQLITE_DBCONFIG_DEFENSIVE, 1, nullptr);
  sqlite3_set_authorizer(handle, authorize, nullptr);
  sqlite3_progress_handler(
      handle, steps_between_checks,
      [](void* self) { return static_cast<GuardedDatabase*>(self)->must_stop() ? 1 : 0; }, this);
}

void GuardedDatabase::run_statement(const std::function<void()>& work) {
  if (!database_.is_in_transaction()) throw Error("an earlier error has ended the transaction; roll it back");
  deadline_ = tds::deadline_in(served_.query_timeout);
  is_writing_ = false;
  try {
    work();
  } catch (const sqlite::SqliteError& error) {
    if (error.code() == SQLITE_INTERRUPT && is_overdue(Clock::now())) {
      throw Error(
          fmt::format("the statement passes the server's limit of {} second(s); --query-seconds raises it",
                      std::chrono::duration<double>(served_.query_timeout).count()));
    }
    if (error.code() == SQLITE_TOOBIG && served_.max_value_bytes > 0) {
      throw Error(fmt::format("a value passes the server's limit of {} bytes; --max-value-bytes raises it",
                              sqlite3_limit(database_.handle(), SQLITE_LIMIT_LENGTH, -1)));
    }
    throw;
  }
}

bool GuardedDatabase::must_stop() {
  if (is_writing_) return false;  // Interrupting a write would end the transaction.
  const Clock::time_point now = Clock::now();
  if (is_overdue(now)) return true;
  if (now < next_poll_) return false;
  next_poll_ = now + time_between_polls;
  return is_interrupted_();
}

Catalog GuardedDatabase::catalog() { return database_.catalog(served_.name); }

Table GuardedDatabase::describe_query(std::string_view sql) {
  if (!has_system_tables_ && may_name_system_table(sql)) make_system_tables();
  std::optional<Table> query = database_.describe_query(sql);
  if (!query) throw Error("this server is read-only", sqlstate::syntax_or_access_error);
  return std::move(*query);
}

void GuardedDatabase::prepare(std::span<Table> tables) {
  for (Table& table : tables) inspect(table);
}

std::vector<WireTypeChooser> GuardedDatabase::inspect(Table& table) {
  std::vector<WireTypeChooser> choosers;
  choosers.reserve(table.columns.size());
  for (const Column& column : table.columns) choosers.emplace_back(column.type);
  database_.inspect(table, [&](std::unique_ptr<RowReader> rows) {
    return std::make_unique<ObservedReader>(std::move(rows), choosers);
  });
  return choosers;
}

std::unique_ptr<RowReader> GuardedDatabase::read_rows(const Table& table) {
  return database_.read_rows(table);
}

/// Creates temporary tables that imitate the part of SQL Server's and Sybase's catalog that lists tables and
/// columns.
void GuardedDatabase::make_system_tables() {
  constexpr std::int64_t allows_null = 8;
  const Catalog listed = catalog();
  std::vector<std::vector<Value>> objects;
  std::vector<std::vector<Value>> columns;
  std::int64_t id = 0;
  for (const Table& table : listed.tables) {
    objects.push_back({++id, table.name.local, table.kind == TableKind::view ? "V" : "U"});
    std::int64_t place = 0;
    for (const Column& column : table.columns) {
      const std::int64_t status = column.nullability == Nullability::nullable ? allows_null : 0;
      columns.push_back({id, ++place, column.name, status});
    }
  }

  has_system_tables_ = true;
  is_writing_ = true;
  database_.execute("CREATE TEMP TABLE sysusers AS SELECT 1 AS uid, 'main' AS name");
  database_.execute("CREATE TEMP TABLE sysobjects (id INTEGER, uid SMALLINT, name TEXT, type VARCHAR(2))");
  database_.execute("CREATE TEMP TABLE syscolumns (id INTEGER, colid SMALLINT, name TEXT, status SMALLINT)");
  database_.execute_for_each("INSERT INTO temp.sysobjects VALUES (?, 1, ?, ?)", objects);
  database_.execute_for_each("INSERT INTO temp.syscolumns VALUES (?, ?, ?, ?)", columns);
  is_writing_ = false;
}

}  // namespace sqlxml::gateway
