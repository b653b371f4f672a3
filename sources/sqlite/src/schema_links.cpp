#include "sources/sqlite/src/schema_links.hpp"

#include <exception>
#include <memory>

#include "base/src/ascii.hpp"
#include "base/src/messages.hpp"
#include "sources/sqlite/src/sql_tokens.hpp"

namespace sqlxml::sqlite {
namespace {

struct TableUses {
  std::set<std::string> read;
  std::set<std::string> written_by_triggers;
  std::exception_ptr failure;
};

int note_table_use(void* context, int action, const char* table, const char* /*column*/,
                   const char* /*schema*/, const char* trigger) {
  auto& uses = *static_cast<TableUses*>(context);
  const bool is_write = action == SQLITE_INSERT || action == SQLITE_UPDATE || action == SQLITE_DELETE;
  try {
    if (action == SQLITE_READ) uses.read.insert(to_upper(table));
    if (is_write && trigger != nullptr) uses.written_by_triggers.insert(to_upper(table));
  } catch (...) {
    uses.failure = std::current_exception();
  }
  return SQLITE_OK;
}

TableUses uses_of(const Database& database, const std::string& sql) {
  TableUses uses;
  const auto stop_noting = [](sqlite3* handle) { sqlite3_set_authorizer(handle, nullptr, nullptr); };
  const std::unique_ptr<sqlite3, decltype(stop_noting)> noting(database.handle(), stop_noting);
  sqlite3_set_authorizer(database.handle(), note_table_use, &uses);
  try {
    const Statement prepared(database, sql);
  } catch (const Error& error) {
    if (!is_fault_of_statement(error)) throw;
    return {};
  }
  if (uses.failure) std::rethrow_exception(uses.failure);
  return uses;
}

}  // namespace

std::vector<Trigger> read_triggers(const Database& database) {
  std::vector<Trigger> triggers;
  Statement rows(database, "SELECT name, tbl_name, sql FROM main.sqlite_schema WHERE type = 'trigger'");
  while (rows.step()) {
    Trigger& trigger = triggers.emplace_back(Trigger{rows.text(0), to_upper(rows.text(1)), {}});
    const std::vector<SqlToken> tokens = sql_tokens(rows.text(2));
    for (std::size_t i = 0; i < tokens.size(); ++i) {
      trigger.mentioned.insert(to_upper(tokens[i].text));
      if (i > 0 && tokens[i - 1].is_mark('.') && is_rowid_name(tokens[i].text)) trigger.reads_rowid = true;
    }
  }
  return triggers;
}

std::set<std::string> written_on_insert(const Database& database, const std::string& table) {
  return uses_of(database, "INSERT INTO " + main_table(table) + " DEFAULT VALUES").written_by_triggers;
}

std::set<std::string> written_on_delete(const Database& database, const std::string& table) {
  return uses_of(database, "DELETE FROM " + main_table(table)).written_by_triggers;
}

std::set<std::string> tables_behind(const Database& database, const std::string& table_or_view) {
  return uses_of(database, "SELECT * FROM " + main_table(table_or_view)).read;
}

}  // namespace sqlxml::sqlite
