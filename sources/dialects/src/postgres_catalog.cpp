#include "sources/dialects/internal/postgres_catalog.hpp"

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/dialects/src/postgres_access.hpp"
#include "sources/dialects/src/postgres_inspection.hpp"
#include "sources/dialects/src/postgres_keys.hpp"
#include "sources/internal/source_messages.hpp"
#include "sources/internal/stored_values.hpp"

namespace sqlxml {
namespace {

constexpr std::string_view built_in_equality = "OPERATOR(pg_catalog.=)";

constexpr std::string_view own_equality_sql = R"(
  SELECT n.nspname FROM pg_type t JOIN pg_namespace n ON n.oid = t.typnamespace
  JOIN pg_operator o ON o.oprnamespace = n.oid AND o.oprname = '=' AND o.oprleft = t.oid AND o.oprright = t.oid
  WHERE t.oid = {})";

constexpr std::string_view collation_sql = R"(
  SELECT format('%I.%I', n.nspname, c.collname) FROM pg_attribute a
  JOIN pg_collation c ON c.oid = a.attcollation JOIN pg_namespace n ON n.oid = c.collnamespace
  WHERE a.attrelid = {} AND a.attname = {})";

}  // namespace

PostgresCatalog::PostgresCatalog(SqlSession& connection, const Options& options)
    : options_(options),
      session_(PostgresSession::in_snapshot(connection, options.snapshot)),
      types_(session_, session_.database()),
      relations_(session_, types_) {}

Catalog PostgresCatalog::read() {
  Catalog catalog{.name = session_.database()};
  catalog.search_path =
      single_column(session_.run("SELECT pg_catalog.unnest(pg_catalog.current_schemas(false))"));
  catalog.tables = relations_.read();
  return catalog;
}

Table PostgresCatalog::describe_query(std::string_view sql, std::span<const QueryColumn> columns) {
  return relations_.add_query(sql, columns);
}

Table PostgresCatalog::describe_query(std::string_view sql, std::span<const std::string> column_names) {
  return relations_.add_query(sql, column_names);
}

void PostgresCatalog::prepare(std::span<Table> tables) {
  tables_under_policy_.clear();
  relations_.share_out_rows(tables);
  // Base tables go first, so that they are locked before we run the views, which may take a long time.
  for (const bool is_turn_of_tables : {true, false}) {
    for (Table& table : tables) {
      if ((table.kind == TableKind::base_table) == is_turn_of_tables)
        with_position({.table = table_label(table)}, [&] { admit(table); });
    }
  }
  check_unchanged_since_snapshot(session_, relations_, tables);
  session_.allow_row_security(true);
  for (Table& table : tables) {
    if (table.columns.empty()) continue;
    with_position({.table = table_label(table)}, [&] {
      if (options_.inspection == ValueInspection::on)
        inspect_postgres_table(session_, table, relations_.of(table));
    });
  }
  warn_of_large_objects(session_, tables, relations_);
  for (const Table& table : tables) read_stored_bytes(table);
}

/// Leaves the table out unless it can be exported, and notes whether a policy applies to it.
void PostgresCatalog::admit(Table& table) {
  const PostgresRelation& relation = relations_.of(table);
  if (!relation.extension.empty() && !table.is_named) {
    leave_out(table, fmt::format("it belongs to the extension {} and --table does not name it",
                                 quote_name(relation.extension)));
    return;
  }
  if (try_reading(session_, table, relation, options_.inspection, options_.row_security) !=
      Readability::visible_rows)
    return;
  tables_under_policy_.push_back(table_label(table));
  if (options_.row_security == RowSecurity::refuse) return;
  table.warnings.push_back({"row-level security applies, so any rows that it hides are left out",
                            std::string(sqlstate::warning),
                            {.table = table_label(table)}});
}

/// Selects the stored bytes of each column that the user gave a character set. Otherwise the server would
/// convert its text to the client's encoding.
void PostgresCatalog::read_stored_bytes(const Table& table) {
  constexpr const char* oid_of_bytea = "17";
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    const Column& column = table.columns[i];
    const bool has_character_set = is_given_bytes(column) && !column.type.is<BinaryType>();
    if (!has_character_set || stored_type(column).underlying().is<BinaryType>()) continue;
    PostgresColumn& source = relations_.of(table).columns[i];
    source.sql = fmt::format("pg_catalog.convert_to({}, pg_catalog.getdatabaseencoding())",
                             postgres_text_form_sql(source.sql));
    source.type = &types_.find({oid_of_bytea});
  }
}

void PostgresCatalog::add_keys(std::span<Table> tables, ForeignKeys wanted) {
  add_postgres_keys(session_, tables, relations_, wanted);
}

KeyCheckSyntax PostgresCatalog::key_syntax() {
  // A foreign key compares by its parent's collation, whereas `=` fails if the child has another.
  const auto referring = [this](const std::string& sql, const Table& parent, const Column& column) {
    const std::vector<TextRow> collation = session_.read_catalog(
        fmt::format(collation_sql, relations_.of(parent).oid, postgres_literal(column.name)));
    return collation.empty() ? sql : fmt::format("({} COLLATE {})", sql, single_value(collation));
  };
  return {
      .rows_of = [this](const Table& table) { return relations_.of(table).rows_sql; },
      .exact_text = R"(pg_catalog.format('%s', {}) COLLATE pg_catalog."C")",
      .equals = built_in_equality,
      .equals_for = [this](const Table& table, const Column& column) { return equality_for(table, column); },
      .referring = referring};
}

/// An extension's type, such as citext, has its operator beside it. No other schema is trusted to have one.
std::string PostgresCatalog::equality_for(const Table& table, const Column& column) {
  const std::string& name = type_of(table, static_cast<std::size_t>(&column - table.columns.data())).unmapped;
  if (name.empty()) return std::string(built_in_equality);
  const std::string oid = single_value(
      session_.run(fmt::format("SELECT {}::pg_catalog.regtype::pg_catalog.oid", postgres_literal(name))));
  const std::vector<TextRow> schemas = session_.read_catalog(fmt::format(own_equality_sql, oid));
  return schemas.empty() ? std::string(built_in_equality)
                         : fmt::format("OPERATOR({}.=)", enclose(single_value(schemas), '"'));
}

void PostgresCatalog::begin_reading(const Table& table) {
  const bool is_accepted = options_.row_security == RowSecurity::visible_rows;
  if (!is_accepted && !tables_under_policy_.empty()) throw row_security_error(tables_under_policy_.front());
  check_same_partitions(session_, relations_.of(table));
  session_.restore_search_path();
  // Unless policies are accepted, this also makes an error of one that a function meets while the rows are
  // read.
  session_.allow_row_security(is_accepted);
}

void PostgresCatalog::join(SqlSession& connection, const std::string& snapshot) const {
  PostgresSession::in_snapshot(connection, snapshot)
      .allow_row_security(options_.row_security == RowSecurity::visible_rows);
}

std::optional<std::string> PostgresCatalog::heap_of(const Table& table) const {
  const PostgresRelation& relation = relations_.of(table);
  const bool is_heap =
      relation.kind == RelationKind::table || relation.kind == RelationKind::materialized_view;
  if (!is_heap || !relation.is_wholly_readable || relation.has_rows_of_children) return std::nullopt;
  return relation.oid;
}

const PostgresType& PostgresCatalog::type_of(const Table& table, std::size_t column) const {
  return *relations_.column_of(table, column).type;
}

bool PostgresCatalog::needs_text_form(const Table& table, std::size_t column) const {
  const SqlType& stored = type_of(table, column).type.underlying();
  return table.columns[column].type.underlying().is<CharacterType>() &&
         !is_given_bytes(table.columns[column]) && stored.is<RowType, CollectionType, BinaryType>();
}

std::string PostgresCatalog::select_sql(const Table& table, const std::vector<bool>& as_text) const {
  const PostgresRelation& relation = relations_.of(table);
  std::vector<std::string> columns;
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    const std::string& sql = relations_.column_of(table, i).sql;
    columns.push_back(as_text[i] ? postgres_text_form_sql(sql) : sql);
  }
  return fmt::format("SELECT {} FROM {}", fmt::join(columns, ", "), relation.rows_sql);
}

}  // namespace sqlxml
