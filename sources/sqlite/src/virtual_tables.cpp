#include "sources/sqlite/src/virtual_tables.hpp"

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "sources/sqlite/src/schema_links.hpp"
#include "sources/sqlite/src/sql_tokens.hpp"

namespace sqlxml::sqlite {
namespace {

using Module = VirtualTable::Module;

Module module_named(const std::string& name) {
  static const std::map<std::string, Module> modules{
      {"fts3", Module::fts3},          {"fts4", Module::fts4},        {"fts5", Module::fts5},
      {"rtree", Module::rtree},        {"rtree_i32", Module::rtree},  {"geopoly", Module::geopoly},
      {"fts5vocab", Module::computed}, {"fts4aux", Module::computed}, {"fts3tokenize", Module::computed},
      {"dbstat", Module::computed}};
  const auto found = modules.find(to_lower(name));
  return found == modules.end() ? Module::other : found->second;
}

/// FTS3 has no options, and reads `content=x` as a column. FTS5 accepts any prefix of an option's name.
void apply_option(VirtualTable& table, const std::string& option, const std::string& value) {
  if (table.module != Module::fts4 && table.module != Module::fts5) return;
  const auto is = [&](std::string_view name) {
    return table.module == Module::fts5 ? name.starts_with(option) : name == option;
  };
  if (is("content")) {
    table.content = value.empty() ? VirtualTable::Content::none : VirtualTable::Content::external;
    table.content_table = value;
  } else if (is("content_rowid")) {
    table.content_key = value;
  } else if (is("columnsize")) {
    table.has_size_table = value != "0";
  } else if (option == "matchinfo") {
    table.has_size_table = false;  // Its only value is fts3.
  } else if (option == "languageid") {
    table.language_column = value;
  } else if (option == "contentless_unindexed") {
    table.keeps_unindexed_columns = value == "1";
  }
}

/// Reads `CREATE VIRTUAL TABLE name USING module(argument, option = value)`.
VirtualTable parse_virtual_table(std::string name, std::string sql) {
  const std::vector<SqlToken> tokens = sql_tokens(sql);
  VirtualTable table{std::move(name), std::move(sql)};
  const auto keyword =
      std::ranges::find_if(tokens, [](const SqlToken& token) { return token.is_word("USING"); });
  if (tokens.end() - keyword < 2) return table;
  table.module = module_named(keyword[1].text);
  const auto ends_argument = [](const SqlToken& token) { return token.is_mark(',') || token.is_mark(')'); };
  for (std::span<const SqlToken> rest(keyword + 2, tokens.end()); rest.size() >= 4; rest = rest.subspan(1)) {
    if ((rest[0].is_mark('(') || rest[0].is_mark(',')) && rest[2].is_mark('='))
      apply_option(table, to_lower(rest[1].text), ends_argument(rest[3]) ? "" : rest[3].text);
  }
  return table;
}

/// Whether the virtual table, with its options, always has a shadow table whose name has this ending.
bool makes_table(const VirtualTable& table, std::string_view ending) {
  if (table.module == Module::rtree || table.module == Module::geopoly)
    return is_one_of(ending, "node parent rowid");
  if (!table.is_full_text()) return false;
  if (ending == "content")
    return table.content == VirtualTable::Content::own || table.keeps_unindexed_columns;
  if (ending == "docsize") return table.module != Module::fts3 && table.has_size_table;
  if (table.module == Module::fts5) return is_one_of(ending, "data idx config");
  return ending == "segments" || ending == "segdir" || (ending == "stat" && table.module == Module::fts4);
}

/// FTS3 creates its _stat table only at the first incremental merge, so a user's table may have that name.
/// The columns show which it is.
bool has_fts3_stat_columns(const Database& database, const std::string& name) {
  std::vector<std::string> columns;
  for (Statement rows(database, "PRAGMA main.table_info(" + enclose(name, '\'') + ")"); rows.step();)
    columns.push_back(rows.text("name") + " " + rows.text("type"));
  return columns == std::vector<std::string>{"id INTEGER", "value BLOB"};
}

/// Whether a statement reads some table's rowid. The `rowid` in `INSERT INTO t (rowid, ...)` is only written.
bool reads_rowid(std::string_view sql) {
  bool is_in_column_list = false;
  for (const SqlToken& token : sql_tokens(sql)) {
    if (token.is_word("INTO")) is_in_column_list = true;
    if (token.is_word("VALUES") || token.is_word("SELECT")) is_in_column_list = false;
    if (!is_in_column_list && (is_rowid_name(token.text) || token.is_word("last_insert_rowid"))) return true;
  }
  return false;
}

}  // namespace

VirtualTables::VirtualTables(const Database& database) : database_(database) {
  Statement rows(database, "SELECT name, sql FROM main.sqlite_schema WHERE type = 'table' AND rootpage = 0");
  while (rows.step())
    tables_.emplace(to_upper(rows.text("name")), parse_virtual_table(rows.text("name"), rows.text("sql")));
  if (tables_.empty()) return;
  triggers_ = read_triggers(database);
  for (Statement views(database, "SELECT sql FROM main.sqlite_schema WHERE type = 'view'"); views.step();) {
    const std::string sql = views.text("sql");
    if (reads_rowid(sql)) views_of_rowids_.push_back(words_of(sql));
  }
}

std::vector<const VirtualTable*> VirtualTables::written_by_triggers_of(std::string_view table) const {
  std::vector<const VirtualTable*> written;
  for (const auto& entry : tables_) {
    const auto writes_it = [&](const Trigger& trigger) {
      return equal_ignoring_case(trigger.table, table) && trigger.writes(entry.first);
    };
    if (entry.second.is_index() && std::ranges::any_of(triggers_, writes_it))
      written.push_back(&entry.second);
  }
  return written;
}

std::vector<const VirtualTable*> VirtualTables::fed_by(const std::string& table) const {
  if (triggers_.empty()) return {};
  const TableUses uses = uses_of_insert(database_, table).value_or(TableUses{});
  std::vector<const VirtualTable*> indexes;
  for (const std::string& written : uses.written_by_triggers) {
    const VirtualTable* index = find(written);
    if (index != nullptr && index->is_index()) indexes.push_back(index);
  }
  return indexes;
}

bool VirtualTables::is_linked_by_rowid(const VirtualTable& index, std::string_view table) const {
  if (!index.is_index()) return false;
  const std::string name = to_upper(index.name);
  if (equal_ignoring_case(index.content_table, table) && is_rowid_name(index.content_key)) return true;
  for (const Trigger& trigger : triggers_) {
    if (!equal_ignoring_case(trigger.table, table)) continue;
    for (const Trigger::Step& step : trigger.steps) {
      if (step.written_table == name && reads_rowid(step.sql)) return true;
    }
  }
  return std::ranges::any_of(views_of_rowids_, [&](const std::set<std::string>& words) {
    return words.contains(name) && words.contains(to_upper(table));
  });
}

const VirtualTable* VirtualTables::find(std::string_view name) const {
  const auto found = tables_.find(to_upper(name));
  return found == tables_.end() ? nullptr : &found->second;
}

const VirtualTable* VirtualTables::owner_of(const std::string& name) const {
  const std::size_t separator = name.rfind('_');
  const VirtualTable* owner = separator == std::string::npos ? nullptr : find(name.substr(0, separator));
  if (owner == nullptr) return nullptr;
  const std::string ending = to_lower(name.substr(separator + 1));
  if (owner->module == Module::fts3 && ending == "stat")
    return has_fts3_stat_columns(database_, name) ? owner : nullptr;
  return makes_table(*owner, ending) ? owner : nullptr;
}

}  // namespace sqlxml::sqlite
