// What concerns several new tables at once: their foreign keys, and their taking the place of old ones.

#include "sources/mysql/src/loading/new_tables.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "base/internal/unicode.hpp"
#include "sources/dialects/internal/mysql_sql.hpp"

namespace sqlxml::mysql {
namespace {

constexpr const char* all_references_sql = R"(
  SELECT constraint_schema, table_name, unique_constraint_schema, referenced_table_name
  FROM information_schema.referential_constraints)";

void check_name(std::string_view name, const Position& position, const ServerVersion& server) {
  const std::string_view fault = fault_in_name(name);
  if (fault.empty()) return;
  throw Error(
      fmt::format("{} cannot have the name {}, since it {}", server.product(), quote_name(name), fault),
      sqlstate::syntax_or_access_error, position);
}

/// A table's file has its name, with three bytes or more for each character that is not plain. The server
/// would find that too long only at the final rename.
void check_file_name(const std::string& table) {
  constexpr std::size_t max_bytes = 255 - std::string_view(".ibd").size();
  constexpr char32_t last_short_letter = 0x24EF;
  std::size_t bytes = 0;
  for (std::string_view rest = table; !rest.empty(); rest.remove_prefix(decode_utf8(rest).size)) {
    const char32_t c = decode_utf8(rest).code_point;
    if (c < 0x80) {
      bytes += is_letter(rest.front()) || is_digit(rest.front()) || c == '_' ? 1U : 5U;
    } else {
      bytes += c <= last_short_letter || (c >= 0xFF20 && c <= 0xFF5F) ? 3U : 5U;
    }
  }
  if (bytes > max_bytes)
    throw Error("the name is too long for the server's file system", sqlstate::syntax_or_access_error,
                {.table = table});
}

/// A foreign key needs one type at both ends, though strings may differ in length.
bool can_refer_to(const ColumnType& child, const ColumnType& parent) {
  return child.sql == parent.sql || (child.is_string() && child.kind == parent.kind);
}

}  // namespace

std::string_view fault_in_name(std::string_view name) {
  if (name.empty()) return "is empty";
  if (is_space(name.back())) return "ends in a space";
  const auto starts_four_bytes = [](char c) { return octet(c) >= 0xF0; };
  return std::ranges::any_of(name, starts_four_bytes) ? "has a character above U+FFFF" : "";
}

NewTables::NewTables(Workspace& workspace)
    : workspace_(workspace), substitutions_(workspace.server().product(), workspace.on_warning()) {}

NewTable* NewTables::find(const QualifiedName& name) {
  const auto found = tables_.find(name);
  return found == tables_.end() ? nullptr : &found->second;
}

void NewTables::replace(std::span<const Table> tables) {
  for (const Table& table : tables) {
    const Position position{.table = table.name.local};
    const std::optional<StoredTable> old = describe_table(workspace_.main(), table.name);
    if (!old) continue;
    if (old->is_view() || old->type == "SEQUENCE") {
      throw Error(fmt::format("it is a {}, which a table cannot replace", to_lower(old->type)),
                  sqlstate::syntax_or_access_error, position);
    }
    if (old->is_partitioned || old->type == "SYSTEM VERSIONED") {
      workspace_.warn(
          fmt::format("the table loses its {}; to keep that, empty the table and use --if-exists append",
                      old->is_partitioned ? "partitioning" : "history"),
          position);
    }
    replaced_.emplace(table.name, *old);
  }
  if (!replaced_.empty()) refuse_outside_references();
}

/// A foreign key follows its parent through a rename, so it would end up at a table that is dropped.
void NewTables::refuse_outside_references() const {
  for (const TextRow& row : workspace_.main().query(all_references_sql)) {
    const QualifiedName child{{}, row.text("constraint_schema"), row.text("table_name")};
    const QualifiedName parent{{}, row.text("unique_constraint_schema"), row.text("referenced_table_name")};
    if (!replaced_.contains(parent) || replaced_.contains(child)) continue;
    throw Error(fmt::format("the table {} refers to it; replace both, or empty it and use --if-exists append",
                            quote_name(child.local)),
                sqlstate::integrity_violation, {.table = parent.local});
  }
}

std::vector<ColumnType> NewTables::types_for(const Table& table) {
  std::vector<ColumnType> types;
  for (const Column& column : table.columns) {
    const Position position = position_of(table, column);
    check_name(column.name, position, workspace_.server());
    ColumnType& type = types.emplace_back(column_type_for(column.type, workspace_.server()));
    type.is_auto_increment = type.is_auto_increment && column.nullability == Nullability::not_null;
    if (type.is_substitute) substitutions_.note(column.type, type.sql, position);
  }
  if (const auto old = replaced_.find(table.name); old != replaced_.end())
    keep_numbering(table, old->second, types);
  return types;
}

/// An XSD does not say that a column is AUTO_INCREMENT, so a table that is replaced passes that on.
void NewTables::keep_numbering(const Table& table, const StoredTable& old,
                               std::vector<ColumnType>& types) const {
  const auto numbered = std::ranges::find_if(old.columns, &StoredColumn::is_auto_increment);
  if (numbered == old.columns.end() || std::ranges::any_of(types, &ColumnType::is_auto_increment)) return;
  for (std::size_t i = 0; i < types.size(); ++i) {
    const Column& column = table.columns[i];
    types[i].is_auto_increment = old.find_column(column.name) == &*numbered &&
                                 column.type.underlying().is<IntegerType>() &&
                                 column.nullability == Nullability::not_null;
    if (types[i].is_auto_increment) return;
  }
  workspace_.warn("the column loses AUTO_INCREMENT, since it is not a NOT NULL integer in the document",
                  position_of(table, numbered->column));
}

/// Gives a column the type of the one that it refers to, which has all its values. A change may have to pass
/// along a chain of keys. In a cycle the types could go on changing, so the rounds are limited.
void NewTables::match_foreign_keys() {
  bool has_changed = true;
  for (std::size_t round = 0; has_changed && round <= tables_.size(); ++round) {
    has_changed = false;
    for (auto& [name, table] : tables_) {
      for (const ForeignKey& key : table.table().foreign_keys) {
        NewTable* parent = find(key.parent);
        for (std::size_t i = 0; parent != nullptr && i < key.columns.size(); ++i) {
          ColumnType& own = table.type_of(key.columns[i]);
          ColumnType wanted = parent->type_of(key.parent_columns[i]);
          if (can_refer_to(own, wanted)) continue;
          wanted.is_auto_increment = own.is_auto_increment;
          wanted.wider = {own.sql};
          own = wanted;
          has_changed = true;
        }
      }
    }
  }
}

void NewTables::create(std::span<const Table> tables) {
  std::map<QualifiedName, std::set<std::vector<std::string>>> referred_to;
  for (const Table& table : tables) {
    const Position position{.table = table.name.local};
    check_name(table.name.schema, position, workspace_.server());
    check_name(table.name.local, position, workspace_.server());
    check_file_name(table.name.local);
    with_position(position, [&] { workspace_.make_database(table.name.schema); });
    tables_.try_emplace(table.name, workspace_, table, types_for(table));
    for (const ForeignKey& key : table.foreign_keys) referred_to[key.parent].insert(key.parent_columns);
  }
  match_foreign_keys();
  for (const Table& table : tables) {
    find(table.name)->fit_strings_to_keys(referred_to[table.name]);
    find(table.name)->create();
  }
}

/// The server's own check would copy the whole table, and could not wait for the commit of a parent's rows.
void NewTables::check_foreign_key(NewTable& table, const ForeignKey& key) {
  const NewTable* parent = find(key.parent);
  if (parent == nullptr) {
    const std::optional<StoredTable> existing = describe_table(workspace_.main(), key.parent);
    if (!existing || existing->engine != "InnoDB") {
      return warn(workspace_.on_warning(), key_warning(table.table(), "foreign key", key.columns,
                                                       "its parent is not an InnoDB table"));
    }
  }
  const QualifiedName& parent_name = parent != nullptr ? parent->work_name() : key.parent;
  if (const std::uint64_t count = count_orphans(workspace_.main(), table.work_name(), key, parent_name);
      count > 0)
    throw orphan_error(table.table().name, key, count);
  if (parent != nullptr) {
    table.add_foreign_key(key, table.work_name(), parent_name);
  } else {
    outside_keys_.emplace_back(&table, key);
  }
}

void NewTables::finish() {
  Connection& connection = workspace_.main();
  for (auto& [name, table] : tables_) table.finish();
  connection.query("SET foreign_key_checks = 0");
  // A parent may be among the rows that the other connection has appended.
  if (workspace_.has_transaction())
    connection.query("SET SESSION TRANSACTION ISOLATION LEVEL READ UNCOMMITTED");
  for (auto& entry : tables_) {
    NewTable& table = entry.second;
    for (const ForeignKey& key : table.table().foreign_keys)
      with_position({.table = entry.first.local}, [&] { check_foreign_key(table, key); });
  }
  connection.query("SET foreign_key_checks = 1");
}

void NewTables::rename() {
  if (tables_.empty()) return;
  if (!replaced_.empty()) refuse_outside_references();  // One may have been made during the import.
  std::vector<std::string> moves;
  const auto move = [&](const QualifiedName& from, const QualifiedName& to) {
    moves.push_back(mysql_name_sql(from) + " TO " + mysql_name_sql(to));
  };
  for (const auto& [name, old] : replaced_) move(name, workspace_.make_work_name(name.schema));
  for (const auto& [name, table] : tables_) move(table.work_name(), name);
  workspace_.main().query(fmt::format("RENAME TABLE {}", fmt::join(moves, ", ")));
  // Rows are appended only if nothing is replaced. If their commit fails, these tables must go again.
  if (!workspace_.has_transaction()) return;
  for (const auto& [name, table] : tables_) workspace_.on_failure("DROP TABLE " + mysql_name_sql(name));
}

void NewTables::add_outside_keys() {
  for (const auto& [table, key] : outside_keys_) {
    try {
      workspace_.main().query("SET foreign_key_checks = 0");
      table->add_foreign_key(key, table->table().name, key.parent);
    } catch (const Error& error) {
      // The import has taken effect, so it must not end in an error.
      warn(workspace_.on_warning(),
           key_warning(table->table(), "foreign key", key.columns, error.diagnostic().message));
    }
  }
}

}  // namespace sqlxml::mysql
