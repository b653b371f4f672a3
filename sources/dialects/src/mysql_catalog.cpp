// Reads information_schema, and asks the server directly where that is wrong or silent.

#include "sources/dialects/internal/mysql_catalog.hpp"

#include <algorithm>
#include <cstddef>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/dialects/internal/mysql_sql.hpp"
#include "sources/dialects/internal/mysql_types.hpp"
#include "sources/internal/key_lists.hpp"
#include "sources/internal/source_messages.hpp"

namespace sqlxml {
namespace {

constexpr std::string_view mysql_tables_sql =
    "SELECT table_schema, table_name, table_type, engine FROM information_schema.tables WHERE {}";

constexpr std::string_view mysql_columns_sql = R"(
  SELECT table_schema, table_name, column_name, column_type, character_set_name, is_nullable, privileges
  FROM information_schema.columns WHERE {} ORDER BY ordinal_position)";

constexpr std::string_view mysql_keys_sql = R"(
  SELECT table_schema, table_name, constraint_name, column_name, referenced_table_schema, referenced_table_name,
         referenced_column_name
  FROM information_schema.key_column_usage WHERE {} ORDER BY ordinal_position)";

/// Reads the labels of an ENUM or a SET. Assigning a number to a variable of the column's type gives the
/// label with that number, which is its position in an ENUM and its bit in a SET. Only MariaDB can declare
/// such a variable. The labels come back in hex, each followed by a comma.
constexpr std::string_view mariadb_labels_sql = R"(BEGIN NOT ATOMIC
  DECLARE label TYPE OF {table}.{column};
  DECLARE place INT DEFAULT 1;
  SET @sqlxml_labels = '';
  WHILE place <= {count} DO
    SET label = {number};
    SET @sqlxml_labels = CONCAT(@sqlxml_labels, HEX(CONVERT(label USING utf8mb4)), ',');
    SET place = place + 1;
  END WHILE;
END)";

constexpr std::string_view versioned_table = "SYSTEM VERSIONED";

/// The server's latin1 has a character for each byte.
bool may_fail_to_decode(std::string_view character_set) {
  return !character_set.empty() && !character_set.starts_with("utf") &&
         !is_one_of(character_set, "latin1 binary");
}

std::vector<std::string> labels_from_hex(std::string_view list) {
  std::vector<std::string> labels;
  while (!list.empty()) {
    const std::string_view hex = take_while(list, [](char c) { return c != ','; });
    take(list, ',');
    std::string& label = labels.emplace_back();
    for (std::size_t i = 0; i + 1 < hex.size(); i += 2)
      label += static_cast<char>(hex_value(hex[i]) * 16 + hex_value(hex[i + 1]));
  }
  return labels;
}

std::optional<std::vector<std::string>> read_labels(SqlSession& session, const Table& table,
                                                    const MySqlColumn& column, std::size_t count,
                                                    std::string_view number_sql) {
  try {
    session.query(fmt::format(mariadb_labels_sql, fmt::arg("table", mysql_table_sql(table)),
                              fmt::arg("column", backquoted(column.name)), fmt::arg("count", count),
                              fmt::arg("number", number_sql)));
  } catch (const DatabaseError& error) {
    if (is_transient_in_mysql(error)) throw;
    return std::nullopt;
  }
  std::vector<std::string> labels = labels_from_hex(single_value(session.query("SELECT @sqlxml_labels")));
  return labels.size() == count ? std::optional(std::move(labels)) : std::nullopt;
}

/// In a label, information_schema shows '?' for a character above U+FFFF, and for a byte that is not text.
SqlType with_true_labels(SqlSession& session, Table& table, const MySqlColumn& column, const SqlType& type) {
  if (column.character_set == "binary") return BinaryType{};
  if (const auto* listed = type.as<EnumType>()) {
    if (auto labels = read_labels(session, table, column, listed->labels.size(), "place"))
      return EnumType{std::move(*labels)};
    warn_about(table, "the server's catalog may have garbled its labels, so its type is taken to be VARCHAR",
               column.name);
    return CharacterType{};
  }
  const auto labels = read_labels(session, table, column, mysql_set_labels(type).size(), "1 << (place - 1)");
  return mysql_set_type(labels.value_or(std::vector<std::string>()));
}

}  // namespace

MySqlColumn MySqlColumn::read(const TextRow& row) {
  return {.name = row.text("column_name"),
          .declaration = row.text("column_type"),
          .character_set = row.text("character_set_name"),
          .is_nullable = row.text("is_nullable") != "NO"};
}

void add_mysql_column(SqlSession& session, Table& table, const MySqlColumn& column) {
  std::optional<SqlType> type = mysql_type(column.declaration);
  if (type && contains(column.declaration, "?")) type = with_true_labels(session, table, column, *type);
  add_column(table, column.name, type, column.declaration,
             column.is_nullable ? Nullability::nullable : Nullability::not_null);
}

MySqlCatalog::MySqlCatalog(MySqlSession& session, Describer describe)
    : session_(session),
      describe_(std::move(describe)),
      name_(session.database().empty() ? "def" : session.database()) {}

/// Runs a query of information_schema for the current database. If there is none, it covers all databases but
/// the server's own. The condition must be a lone equality for the server to match the exact name: in any
/// other condition, `shop` also matches `SHOP`.
std::vector<TextRow> MySqlCatalog::query_in_scope(std::string_view sql) {
  return session_.query(fmt::format(
      fmt::runtime(sql),
      session_.database().empty()
          ? "CAST(table_schema AS BINARY) NOT IN ('mysql', 'sys', 'information_schema', 'performance_schema')"
          : "table_schema = database()"));
}

Catalog MySqlCatalog::read() {
  Catalog catalog{.name = name_};
  for (const TextRow& row : query_in_scope(mysql_tables_sql)) {
    const QualifiedName name{name_, row.text("table_schema"), row.text("table_name")};
    const std::string& type = row.text("table_type");
    relations_[name] = {type, row.text("engine")};
    catalog.tables.push_back(
        {.name = name, .kind = type.ends_with("VIEW") ? TableKind::view : TableKind::base_table});
  }

  const KeyCollector index(catalog.tables);
  for (const TextRow& row : query_in_scope(mysql_columns_sql)) {
    Table* table = index.find({name_, row.text("table_schema"), row.text("table_name")});
    if (table == nullptr) continue;
    if (contains(row.text("privileges"), "select")) {
      const MySqlColumn column = MySqlColumn::read(row);
      add_mysql_column(session_, *table, column);
      if (may_fail_to_decode(column.character_set))
        relations_[table->name].encoded_columns.insert(column.name);
    } else {
      leave_out_column(*table, row.text("column_name"), "the user may not read it");
    }
  }

  for (Table& table : catalog.tables) {
    if (table.columns.empty()) add_unlisted_columns(table);
  }
  return catalog;
}

/// Handles a table that information_schema lists without columns. It may be a broken view or a table whose
/// engine is missing, and then reading it gives the reason. Or it is a working view that calls a function
/// which only its definer may execute, and then a SELECT gives its columns.
void MySqlCatalog::add_unlisted_columns(Table& table) {
  const std::string sql = fmt::format("SELECT * FROM {} LIMIT 0", mysql_table_sql(table));
  if (const auto error = failure_of(sql)) {
    leave_out_unreadable(table, *error);
    return;
  }
  table.warnings.clear();  // Whatever the catalog said of privileges, every column can be read.
  describe_(sql, table);
}

std::optional<DatabaseError> MySqlCatalog::failure_of(const std::string& sql) {
  try {
    session_.query(sql);
    session_.check_last_statement({});
    session_.take_doubts();  // The export itself will raise them again.
    return std::nullopt;
  } catch (const DatabaseError& error) {
    if (is_transient_in_mysql(error)) throw;
    return error;
  }
}

/// For a table, reading one row shows whether it can be opened. A view can fail at any row, so the server is
/// made to compute all its values, without sending them.
std::optional<DatabaseError> MySqlCatalog::try_reading(const Table& table) {
  const bool is_view = table.kind == TableKind::view;
  std::vector<std::string> items;
  for (const Column& column : table.columns)
    items.push_back(
        fmt::format(fmt::runtime(is_view ? "MAX(LENGTH({}))" : "LENGTH({})"), backquoted(column.name)));
  return failure_of(fmt::format("SELECT {} FROM {} LIMIT 1", fmt::join(items, ", "), mysql_table_sql(table)));
}

void MySqlCatalog::prepare(Table& table) {
  const Relation& relation = relations_.at(table.name);
  if (!table.is_named) {
    if (relation.type == "SEQUENCE") {
      leave_out(table, "it is a sequence");
      return;
    }
    if (const auto error = try_reading(table)) {
      leave_out_unreadable(table, *error);
      return;
    }
  }
  if (relation.type == versioned_table)
    warn_about(table, "its history is left out; a --query with FOR SYSTEM_TIME ALL has it");
  // The catalog does not list a column on which the user has no privilege at all. Only a failing SELECT *
  // shows that there is one.
  constexpr int table_access_denied = 1142;
  constexpr int column_access_denied = 1143;
  const auto error = failure_of(fmt::format("SELECT * FROM {} LIMIT 0", mysql_table_sql(table)));
  if (error && (error->native_code() == table_access_denied || error->native_code() == column_access_denied))
    warn_about(table, "only the columns that the user may read are exported");
}

const std::vector<MySqlCatalog::KeyColumn>& MySqlCatalog::key_columns() {
  if (key_columns_) return *key_columns_;
  std::vector<KeyColumn> columns;
  for (const TextRow& row : query_in_scope(mysql_keys_sql)) {
    columns.push_back(
        {.table = {name_, row.text("table_schema"), row.text("table_name")},
         .key = row.text("constraint_name"),
         .column = row.text("column_name"),
         .parent = {name_, row.text("referenced_table_schema"), row.text("referenced_table_name")},
         .parent_column = row.text("referenced_column_name")});
  }
  return key_columns_.emplace(std::move(columns));
}

/// Whether this is the hidden column that MariaDB adds to each key of a versioned table. It has the same
/// value in all current rows, so the key holds without it.
bool MySqlCatalog::is_implicit_row_end(const Table& table, const std::string& column) const {
  return column == "row_end" && relations_.at(table.name).type == versioned_table &&
         find_column(table, column) == nullptr;
}

void MySqlCatalog::add_keys(std::span<Table> tables, ForeignKeys wanted) {
  KeyCollector keys(tables);
  for (const KeyColumn& row : key_columns()) {
    const Table* table = keys.find(row.table);
    if (table == nullptr || is_implicit_row_end(*table, row.column)) continue;
    if (row.parent.local.empty()) {
      keys.add_unique_column(row.table, row.key, row.key == "PRIMARY", row.column);
    } else {
      keys.add_foreign_column(row.table, row.key, row.column, row.parent, row.parent_column);
    }
  }
  settle_keys(tables, wanted, orphan_query(session_, mysql_key_syntax()));
}

std::vector<std::string> MySqlCatalog::primary_key_of(const Table& table) {
  std::vector<std::string> names;
  for (const KeyColumn& row : key_columns()) {
    if (row.key == "PRIMARY" && row.table == table.name && !is_implicit_row_end(table, row.column))
      names.push_back(row.column);
  }
  return names;
}

/// Other engines gather rows from several tables or servers, as MERGE does, or check no key at all.
bool MySqlCatalog::enforces_keys(const Table& table) const {
  return is_one_of(relations_.at(table.name).engine, "InnoDB MyISAM Aria MEMORY");
}

bool MySqlCatalog::has_snapshot(const Table& table) const {
  const auto found = relations_.find(table.name);
  return found != relations_.end() && found->second.engine == "InnoDB" && found->second.type != "SEQUENCE";
}

bool MySqlCatalog::needs_decoding(const Table& table, const Column& column) const {
  return relations_.at(table.name).encoded_columns.contains(column.name);
}

}  // namespace sqlxml
