#include "sources/dialects/src/postgres_catalog.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "base/src/ascii.hpp"
#include "base/src/messages.hpp"
#include "mapping/src/layout.hpp"
#include "sources/dialects/src/postgres_types.hpp"
#include "sources/dialects/src/source_messages.hpp"
#include "sources/src/key_lists.hpp"
#include "sources/src/stored_values.hpp"

namespace sqlxml {
namespace {

// Parallel scans, and those that join others midway, would make the order of rows vary from run to run.
constexpr std::string_view settings_sql = R"(
  SELECT pg_catalog.current_database(), pg_catalog.count(pg_catalog.set_config(name, setting, false))
  FROM (VALUES ('DateStyle', 'ISO, MDY'), ('IntervalStyle', 'postgres'), ('TimeZone', 'UTC'), ('bytea_output', 'hex'),
               ('extra_float_digits', '3'), ('standard_conforming_strings', 'on'), ('synchronize_seqscans', 'off'),
               ('max_parallel_workers_per_gather', '0'), ('statement_timeout', '0'), ('idle_in_transaction_session_timeout', '0')) AS s(name, setting))";

constexpr std::string_view columns_sql = R"(
  SELECT c.oid, n.nspname, c.relname, c.relkind, c.relispopulated::int, a.attname, {}, a.attndims, a.attnotnull::int,
         pg_catalog.has_table_privilege(c.oid, 'SELECT')::int
  FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
  JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
  WHERE c.relkind IN ('r', 'p', 'f', 'v', 'm') AND n.nspname !~ '^pg_' AND n.nspname <> 'information_schema'
    AND pg_catalog.has_schema_privilege(n.oid, 'USAGE') AND pg_catalog.has_column_privilege(c.oid, a.attnum, 'SELECT')
  ORDER BY c.oid, a.attnum)";

constexpr std::string_view unique_keys_sql = R"(
  SELECT n.nspname, c.relname, i.indexrelid, i.indisprimary::int, a.attname
  FROM pg_catalog.pg_index i JOIN pg_catalog.pg_class c ON c.oid = i.indrelid
  JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
  CROSS JOIN pg_catalog.generate_series(0, i.indnkeyatts - 1) AS k(place)
  JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum = i.indkey[k.place]
  WHERE i.indisunique AND i.indisvalid AND i.indpred IS NULL AND i.indexprs IS NULL AND n.nspname !~ '^pg_'
  ORDER BY i.indexrelid, k.place)";

constexpr std::string_view foreign_keys_sql = R"(
  SELECT n.nspname, c.relname, f.oid, a.attname, pn.nspname, p.relname, pa.attname
  FROM pg_catalog.pg_constraint f CROSS JOIN pg_catalog.generate_subscripts(f.conkey, 1) AS k(place)
  JOIN pg_catalog.pg_class c ON c.oid = f.conrelid JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
  JOIN pg_catalog.pg_class p ON p.oid = f.confrelid JOIN pg_catalog.pg_namespace pn ON pn.oid = p.relnamespace
  JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum = f.conkey[k.place]
  JOIN pg_catalog.pg_attribute pa ON pa.attrelid = p.oid AND pa.attnum = f.confkey[k.place]
  WHERE f.contype = 'f' AND f.conparentid = 0 ORDER BY f.oid, k.place)";

constexpr std::string_view array_shapes_sql =
    R"(coalesce(min(pg_catalog.array_ndims({0})), 0), coalesce(max(pg_catalog.array_ndims({0})), 0),)"
    R"( pg_catalog.bool_or(pg_catalog.array_dims({0}) !~ '^(\[1:[0-9]+\])+$')::int)";

/// A query's own names may repeat or be odd, so its columns go by their places.
std::string column_sql(const Table& table, std::size_t column) {
  return table.kind == TableKind::query ? fmt::format("c{}", column + 1)
                                        : enclose(table.columns[column].name, '"');
}

std::string_view without_final_semicolon(std::string_view sql) {
  for (std::size_t at = sql.find(';'); at != std::string_view::npos; at = sql.find(';', at + 1)) {
    std::string_view rest = sql.substr(at);
    while (take(rest = trim_left(rest), ';')) {
    }
    const bool is_in_quotes = std::ranges::count(sql.substr(0, at), '\'') % 2 != 0;
    if (rest.empty() || (rest.starts_with("--") && !contains(trim(rest), "\n") && !is_in_quotes))
      return sql.substr(0, at);
  }
  return sql;
}

}  // namespace

PostgresCatalog::PostgresCatalog(SqlSession& session, ValueInspection inspection, const std::string& snapshot)
    : session_(session),
      inspection_(inspection),
      name_(begin_snapshot(session, snapshot)),
      types_(session, name_) {}

std::string PostgresCatalog::begin_snapshot(SqlSession& session, const std::string& snapshot) {
  if (!std::ranges::all_of(snapshot, [](char c) { return hex_value(c) >= 0 || c == '-'; }))
    throw Error::usage(quote_value(snapshot) + " is not what pg_export_snapshot() returns");
  session.query("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY");
  if (!snapshot.empty()) session.query("SET TRANSACTION SNAPSHOT '" + snapshot + "'");
  return session.query(std::string(settings_sql)).at(0).at(0);
}

Catalog PostgresCatalog::read() {
  Catalog catalog{.name = name_};
  for (const TextRow& row : session_.query("SELECT pg_catalog.unnest(pg_catalog.current_schemas(false))")) {
    catalog.search_path.push_back(row[0]);
  }
  for (const TextRow& row : session_.query(fmt::format(columns_sql, postgres_type_use_sql))) {
    const QualifiedName name{name_, row[1], row[2]};
    if (catalog.tables.empty() || catalog.tables.back().name != name) {
      catalog.tables.push_back({.name = name, .kind = kind_of_relation(row[3])});
      relations_[name] = {.oid = row[0],
                          .is_partitioned = row[3] == "p",
                          .is_heap = (row[3] == "r" || row[3] == "m") && row[11] == "1"};
    }
    Table& table = catalog.tables.back();
    if (row[4] == "1") {
      add_column(table, row[5], {row[6], row[7], row[8]}, std::stoi(row[9]), row[10] == "1");
    } else if (table.warnings.empty()) {
      leave_out(table, "the materialized view has never been filled");
    }
  }
  children_.clear();
  for (const TextRow& row : session_.query("SELECT inhparent, inhrelid FROM pg_catalog.pg_inherits"))
    children_.emplace(row[0], row[1]);
  mark_partitions(catalog.tables);
  return catalog;
}

Table PostgresCatalog::describe_query(std::string_view sql, std::span<const QueryColumn> columns) {
  if (columns.empty()) throw not_a_query();
  Table table{.kind = TableKind::query, .query = std::string(without_final_semicolon(sql))};
  Relation& relation = relations_[table.name] = {};
  std::vector<std::string> aliases;
  for (const auto& [name, use] : columns) {
    add_column(table, name, use, 1, false);
    aliases.push_back(column_sql(table, aliases.size()));
  }
  relation.rows_sql = fmt::format("(\n{}\n) AS q({})", table.query, fmt::join(aliases, ", "));
  return table;
}

void PostgresCatalog::add_column(Table& table, const std::string& name, const PostgresTypeUse& use,
                                 int dimensions, bool is_not_null) {
  const PostgresType& type = types_.find(use);
  relations_.at(table.name).column_types.push_back(&type);
  const bool is_required = table.kind == TableKind::base_table && (is_not_null || type.is_not_null);
  table.columns.push_back({name,
                           type.type.is<CollectionType>() ? array_of(type.type, dimensions - 1) : type.type,
                           is_required ? Nullability::not_null : Nullability::nullable});
  if (!type.unmapped.empty()) warn_of_text_form(table, name, type.unmapped);
}

void PostgresCatalog::mark_partitions(std::span<Table> tables) const {
  std::map<std::string, Table*> by_oid;
  for (Table& table : tables) by_oid[relations_.at(table.name).oid] = &table;
  for (const auto& [parent_oid, child_oid] : children_) {
    const auto parent = by_oid.find(parent_oid);
    const auto child = by_oid.find(child_oid);
    if (parent != by_oid.end() && child != by_oid.end() &&
        relations_.at(parent->second->name).is_partitioned) {
      child->second->partition_of = parent->second->name;
    }
  }
}

void PostgresCatalog::prepare(std::span<Table> tables) {
  std::set<std::string> exported_oids;
  for (const Table& table : tables) exported_oids.insert(relations_.at(table.name).oid);
  for (Table& table : tables) {
    with_position({.table = table_label(table)}, [&] {
      if (table.kind != TableKind::query) choose_rows(table, exported_oids);
      // TRUNCATE and some ALTERs empty a table even for an older snapshot. Any read keeps them out.
      session_.query("SELECT 1 FROM " + relations_.at(table.name).rows_sql + " LIMIT 0");
      if (inspection_ == ValueInspection::on) inspect_arrays(table);
    });
  }
}

/// A table has its children's rows, as in SELECT, unless the child is exported too.
void PostgresCatalog::choose_rows(const Table& table, const std::set<std::string>& exported_oids) {
  Relation& relation = relations_.at(table.name);
  std::set<std::string> descendants;
  std::set<std::string> elsewhere;
  const std::function<void(const std::string&, bool)> visit = [&](const std::string& oid, bool is_elsewhere) {
    for (auto [child, end] = children_.equal_range(oid); child != end; ++child) {
      const bool goes_elsewhere = is_elsewhere || exported_oids.contains(child->second);
      descendants.insert(child->second);
      if (goes_elsewhere) elsewhere.insert(child->second);
      visit(child->second, goes_elsewhere);
    }
  };
  visit(relation.oid, false);
  relation.has_rows_of_children = descendants != elsewhere;
  const std::string name = enclose(table.name.schema, '"') + "." + enclose(table.name.local, '"');
  if (elsewhere.empty()) {
    relation.rows_sql = name;
  } else if (!relation.has_rows_of_children) {
    relation.rows_sql = "ONLY " + name;
  } else {
    relation.rows_sql =
        fmt::format("(SELECT * FROM {} WHERE tableoid NOT IN ({})) AS q", name, fmt::join(elsewhere, ", "));
  }
}

void PostgresCatalog::inspect_arrays(Table& table) {
  std::vector<std::size_t> arrays;
  std::vector<std::string> aggregates;
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    if (table.columns[i].replaced_type || !table.columns[i].type.underlying().is<CollectionType>()) continue;
    arrays.push_back(i);
    aggregates.push_back(fmt::format(array_shapes_sql, column_sql(table, i)));
  }
  if (arrays.empty()) return;
  const TextRow row = session_
                          .query(fmt::format("SELECT {} FROM {}", fmt::join(aggregates, ", "),
                                             relations_.at(table.name).rows_sql))
                          .at(0);
  for (std::size_t i = 0; i < arrays.size(); ++i) {
    fit_array_column(table, table.columns[arrays[i]],
                     {std::stoi(row[3 * i]), std::stoi(row[3 * i + 1]), row[3 * i + 2] == "1"},
                     type_of(table, arrays[i]).declaration);
  }
}

void PostgresCatalog::add_keys(std::span<Table> tables) {
  KeyCollector keys(tables);
  for (const TextRow& row : session_.query(std::string(unique_keys_sql))) {
    keys.add_unique_column({name_, row[0], row[1]}, row[2], row[3] == "1", row[4]);
  }
  for (const TextRow& row : session_.query(std::string(foreign_keys_sql))) {
    keys.add_foreign_column({name_, row[0], row[1]}, row[2], row[3], {name_, row[4], row[5]}, row[6]);
  }
  for (Table& table : tables) {
    const Relation& relation = relations_.at(table.name);
    if (!relation.has_rows_of_children || relation.is_partitioned) continue;
    for (const UniqueKey& key : std::exchange(table.unique_keys, {})) {
      table.warnings.push_back(
          key_warning(table, "key", key.columns, "it does not cover the rows of inheriting tables"));
    }
  }
  const auto rows_of = [&](const Table& table) {
    std::vector<std::string> columns;
    for (std::size_t i = 0; i < table.columns.size(); ++i) columns.push_back(column_sql(table, i));
    return fmt::format("(SELECT {} FROM {})", fmt::join(columns, ", "), relations_.at(table.name).rows_sql);
  };
  settle_keys(tables, orphan_query(session_, {.rows_of = rows_of, .exact_text = R"({}::text COLLATE "C")"}));
}

std::optional<std::string> PostgresCatalog::heap_of(const Table& table) const {
  const Relation& relation = relations_.at(table.name);
  return relation.is_heap && !relation.has_rows_of_children ? std::optional(relation.oid) : std::nullopt;
}

const PostgresType& PostgresCatalog::type_of(const Table& table, std::size_t column) const {
  return *relations_.at(table.name).column_types.at(column);
}

bool PostgresCatalog::needs_text_form(const Table& table, std::size_t column) const {
  const SqlType& stored = type_of(table, column).type.underlying();
  return table.columns[column].type.underlying().is<CharacterType>() &&
         !is_given_bytes(table.columns[column]) && stored.is<RowType, CollectionType, BinaryType>();
}

std::string PostgresCatalog::select_sql(const Table& table, const std::vector<bool>& as_text) const {
  std::vector<std::string> columns;
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    // A cast to text is not always the type's own output, and IS NULL is true of a row of nulls.
    constexpr std::string_view text_form =
        "CASE WHEN pg_catalog.num_nulls({0}) = 0 THEN pg_catalog.format('%s', {0}) END";
    columns.push_back(as_text[i] ? fmt::format(text_form, column_sql(table, i)) : column_sql(table, i));
  }
  return fmt::format("SELECT {} FROM {}", fmt::join(columns, ", "), relations_.at(table.name).rows_sql);
}

}  // namespace sqlxml
