#include "sources/sqlite/src/reading/declared_keys.hpp"

#include <algorithm>
#include <map>
#include <vector>

#include "base/internal/ascii.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/dialects/internal/sqlite_types.hpp"
#include "sources/internal/key_lists.hpp"
#include "sources/sqlite/src/table_info.hpp"

namespace sqlxml::sqlite {
namespace {

/// The column's name as its table declares it. A foreign key may have written it in another letter case.
std::string column_named(const Table& table, const std::string& name) {
  const auto found =
      std::ranges::find_if(table.columns, [&](const Column& c) { return equal_ignoring_case(c.name, name); });
  return found == table.columns.end() ? name : found->name;
}

void read_unique_keys(const Database& database, const Table& table, KeyCollector& keys) {
  std::map<std::int64_t, std::string> primary;
  for (const DeclaredColumn& column : declared_columns(database, table.name.local)) {
    if (column.place_in_key > 0) primary[column.place_in_key] = column.name;
  }
  for (const auto& entry : primary) keys.add_unique_column(table.name, "", true, entry.second);
  for (Statement indexes = pragma(database, "index_list", table.name.local); indexes.step();) {
    const bool is_whole_unique_index = indexes.flag("unique") && !indexes.flag("partial");
    if (!is_whole_unique_index) continue;
    const std::string index = indexes.text("name");
    // A part of an index that is an expression has no name. It matches no column, so the key is dropped
    // later.
    for (Statement columns = pragma(database, "index_info", index); columns.step();) {
      keys.add_unique_column(table.name, index, false, columns.text("name"));
    }
  }
}

void read_foreign_keys(const Database& database, const Table& table,
                       const std::map<std::string, const Table*>& by_name, KeyCollector& keys) {
  for (Statement references = pragma(database, "foreign_key_list", table.name.local); references.step();) {
    const auto found = by_name.find(to_upper(references.text("table")));
    if (found == by_name.end()) continue;
    const Table& parent = *found->second;
    std::string parent_column = column_named(parent, references.text("to"));
    // A REFERENCES clause without columns means the parent's primary key, which was read as its first key.
    const auto place = static_cast<std::size_t>(references.integer("seq"));
    if (parent_column.empty() && !parent.unique_keys.empty() &&
        place < parent.unique_keys.front().columns.size()) {
      parent_column = parent.unique_keys.front().columns[place];
    }
    keys.add_foreign_column(table.name, references.text("id"), references.text("from"), parent.name,
                            parent_column);
  }
}

class Session final : public SqlSession {
 public:
  explicit Session(const Database& database) : database_(database) {}

  std::vector<TextRow> query(const std::string& sql) override {
    Statement statement(database_, sql);
    std::vector<std::string> names(statement.column_count());
    for (std::size_t i = 0; i < names.size(); ++i) names[i] = statement.column_name(i);
    std::vector<std::vector<std::string>> rows;
    while (statement.step()) {
      std::vector<std::string>& values = rows.emplace_back(names.size());
      for (std::size_t i = 0; i < values.size(); ++i) values[i] = statement.text_at(i);
    }
    return named_rows(std::move(names), std::move(rows));
  }

 private:
  const Database& database_;
};

/// Whether the column's affinity leaves only one way to store each exported value. Otherwise two values can
/// differ in SQLite and be equal in the export, as 1 and '1' are, or two formats of one date.
bool has_one_form(const Column& column, const std::string& declaration) {
  const Affinity affinity = affinity_of(declaration);
  return (column.type.is<IntegerType>() && affinity == Affinity::numeric) ||
         (column.type.is<CharacterType>() && affinity == Affinity::text);
}

void add_loose_columns(const Database& database, const Table& table, ColumnSet& loose) {
  for (const DeclaredColumn& declared : declared_columns(database, table.name.local)) {
    const Column* column = find_column(table, declared.name);
    if (column != nullptr && !has_one_form(*column, declared.declaration))
      loose.emplace(table.name.local, declared.name);
  }
}

bool includes_any(const ColumnSet& set, const Table& table, const std::vector<std::string>& columns) {
  return std::ranges::any_of(columns, [&](const std::string& name) {
    return set.contains({table.name.local, name});
  });
}

}  // namespace

KeyCheckSyntax key_syntax() {
  // A foreign key compares by its parent's affinity, and a unary plus takes away that of the child.
  const auto referring = [](const std::string& sql, const Table&, const Column&) { return "+" + sql; };
  return {.rows_of = [](const Table& table) { return main_table(table.name.local); },
          .exact_text = "{} COLLATE BINARY",
          .referring = referring};
}

ColumnSet read_keys(const Database& database, std::span<Table> tables, ForeignKeys wanted) {
  KeyCollector keys(tables);
  ColumnSet unproven;
  std::map<std::string, const Table*> by_name;
  for (const Table& table : tables) {
    by_name[to_upper(table.name.local)] = &table;
    read_unique_keys(database, table, keys);
    add_loose_columns(database, table, unproven);
  }
  for (const Table& table : tables) read_foreign_keys(database, table, by_name, keys);
  Session session(database);
  const OrphanCounter count_orphans = orphan_query(session, key_syntax());
  settle_keys(
      tables, wanted, [&](const Table& child, const ForeignKey& key, const Table& parent) -> std::uint64_t {
        if (includes_any(unproven, child, key.columns) || includes_any(unproven, parent, key.parent_columns))
          return 0;
        try {
          return count_orphans(child, key, parent);
        } catch (const Error& error) {
          // The query needs a collation that only the application has, so the key is checked against the rows
          // instead.
          if (!is_fault_of_statement(error)) throw;
          unproven.emplace(child.name.local, key.columns.front());
          return 0;
        }
      });
  return unproven;
}

}  // namespace sqlxml::sqlite
