#include "sources/dialects/internal/postgres_relations.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/dialects/internal/postgres_types.hpp"
#include "sources/internal/row_choice.hpp"
#include "sources/internal/source_messages.hpp"
#include "sources/internal/stored_values.hpp"

namespace sqlxml {
namespace {

// Lists the relations. Sequences are listed too, so that they can be left out with a warning. A sequence that
// numbers a column needs no warning, since an import advances it past the column's values. That is the case
// if a numeric column or domain owns the sequence or has it in its default.
constexpr const char* relations_sql = R"(
  SELECT c.oid, n.nspname, c.relname, c.relkind, has_table_privilege(c.oid, 'SELECT')::int AS is_wholly_readable,
         (SELECT e.extname FROM pg_depend d JOIN pg_extension e ON e.oid = d.refobjid
          WHERE d.classid = 'pg_class'::regclass AND d.objid = c.oid AND d.deptype = 'e') AS extension_name
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE n.nspname !~ '^pg_' AND n.nspname <> 'information_schema'
    AND (c.relkind IN ('r', 'p', 'f', 'v', 'm') OR c.relkind = 'S' AND NOT EXISTS (
      SELECT FROM pg_depend d WHERE d.classid = 'pg_class'::regclass AND d.objid = c.oid AND d.deptype = 'e'
    ) AND NOT EXISTS (
      SELECT FROM pg_type y WHERE y.typcategory = 'N' AND y.oid IN (
        SELECT a.atttypid FROM pg_depend d JOIN pg_attribute a ON a.attrelid = d.refobjid AND a.attnum = d.refobjsubid
        WHERE d.classid = 'pg_class'::regclass AND d.objid = c.oid AND d.refclassid = d.classid
        UNION ALL
        SELECT coalesce(a.atttypid, d.objid) FROM pg_depend d
        LEFT JOIN pg_attrdef f ON d.classid = 'pg_attrdef'::regclass AND f.oid = d.objid
        LEFT JOIN pg_attribute a ON a.attrelid = f.adrelid AND a.attnum = f.adnum
        WHERE d.refclassid = 'pg_class'::regclass AND d.refobjid = c.oid
          AND d.classid IN ('pg_attrdef'::regclass, 'pg_type'::regclass) AND d.deptype = 'n')))
  ORDER BY c.oid)";

// NOT NULL proves nothing on a foreign table, where the server does not check it. Nor does it if it was added
// as NOT VALID, since older rows were not checked.
constexpr std::string_view relation_columns_sql = R"(
  SELECT c.oid, a.attname, {}, a.attndims,
         (a.attnotnull AND c.relkind <> 'f' AND NOT EXISTS (
            SELECT FROM pg_constraint k
            WHERE k.conrelid = c.oid AND k.contype = 'n' AND k.conkey[1] = a.attnum AND NOT k.convalidated
         ))::int AS is_never_null,
         (has_schema_privilege(n.oid, 'USAGE') AND has_column_privilege(c.oid, a.attnum, 'SELECT'))::int AS is_readable
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
  WHERE c.relkind IN ('r', 'p', 'f', 'v', 'm') AND n.nspname !~ '^pg_' AND n.nspname <> 'information_schema'
  ORDER BY c.oid, a.attnum)";

/// A query's column names may repeat or be odd, so we refer to its columns by position, as c1, c2 and so on.
std::vector<std::string> query_aliases(std::size_t count) {
  std::vector<std::string> aliases;
  while (aliases.size() < count) aliases.push_back(fmt::format("c{}", aliases.size() + 1));
  return aliases;
}

std::string query_rows_sql(std::string_view sql, std::span<const std::string> aliases) {
  return fmt::format("(\n{}\n) AS q({})", without_final_semicolon(sql), fmt::join(aliases, ", "));
}

/// The descendants of one exported table, divided by whether their rows are exported with it or with another
/// table.
struct InheritedRows {
  std::map<std::string, const PostgresRelation*> here;  ///< By oid.
  std::set<std::string> elsewhere;
};

InheritedRows inherited_rows(const PostgresRelation& relation, const std::set<std::string>& exported_oids) {
  InheritedRows rows;
  std::vector<const PostgresRelation*> waiting = relation.children;
  while (!waiting.empty()) {
    const PostgresRelation& child = *waiting.back();
    waiting.pop_back();
    if (exported_oids.contains(child.oid)) {
      rows.elsewhere.insert(child.oid);
      rows.elsewhere.merge(descendants_of(child));
    } else if (rows.here.emplace(child.oid, &child).second) {
      waiting.insert(waiting.end(), child.children.begin(), child.children.end());
    }
  }
  // A table with two parents can end up in both sets. Its rows then go with the other table.
  for (const std::string& oid : rows.elsewhere) rows.here.erase(oid);
  return rows;
}

std::string rows_sql_of(const Table& table, const InheritedRows& rows) {
  std::string name = postgres_name(table.name);
  if (!rows.here.empty() && rows.elsewhere.empty()) return name;
  if (rows.here.empty()) return "ONLY " + name;
  return fmt::format(
      "(SELECT * FROM {} WHERE tableoid OPERATOR(pg_catalog.<>) ALL (ARRAY[{}]::pg_catalog.oid[])) AS {}",
      name, fmt::join(rows.elsewhere, ", "), enclose(table.name.local, '"'));
}

/// Makes a column nullable if a child may have nulls in it. A child can drop the NOT NULL that it inherited,
/// and the server does not check a foreign child at all.
void allow_nulls_of_child(Table& table, PostgresRelation& relation, const PostgresRelation& child) {
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    Column& column = table.columns[i];
    if (child.never_null.contains(column.name)) continue;
    relation.never_null.erase(column.name);
    if (!relation.columns[i].type->is_not_null) column.nullability = Nullability::nullable;
  }
}

}  // namespace

std::set<std::string> descendants_of(const PostgresRelation& relation) {
  std::set<std::string> oids;
  for (const PostgresRelation* child : relation.children) {
    if (oids.insert(child->oid).second) oids.merge(descendants_of(*child));
  }
  return oids;
}

/// This uses format(), because a cast to text does not always give the type's own output. It uses
/// num_nulls(), because IS NULL is also true of a row whose fields are all null.
std::string postgres_text_form_sql(const std::string& column_sql) {
  return fmt::format(
      "CASE WHEN pg_catalog.num_nulls({0}) OPERATOR(pg_catalog.=) 0 THEN pg_catalog.format('%s', {0}) END",
      column_sql);
}

std::vector<Table> PostgresRelations::read() {
  std::vector<Table> tables;
  for (const TextRow& row : session_.read_catalog(relations_sql)) {
    const QualifiedName name{session_.database(), row.text("nspname"), row.text("relname")};
    const auto kind = static_cast<RelationKind>(row.text("relkind").front());
    relations_[name] = {.oid = row.text("oid"),
                        .kind = kind,
                        .is_wholly_readable = row.flag("is_wholly_readable"),
                        .extension = row.text("extension_name")};
    tables.push_back({.name = name, .kind = table_kind_of(kind)});
  }
  TablesByOid by_oid;
  for (Table& table : tables) by_oid[of(table).oid] = &table;
  read_columns(by_oid);
  for (Table& table : tables) {
    if (!table.columns.empty()) continue;
    if (of(table).kind == RelationKind::sequence) {
      leave_out(table, "it is a sequence, not a table");
    } else {
      leave_out(table, table.warnings.empty() ? "it has no column" : "the user has no permission to read it");
    }
  }
  read_inheritance(by_oid);
  return tables;
}

void PostgresRelations::read_columns(const TablesByOid& tables) {
  for (const TextRow& row : session_.read_catalog(fmt::format(relation_columns_sql, postgres_type_use_sql))) {
    Table& table = *tables.at(row.text("oid"));
    const std::string& name = row.text("attname");
    if (row.flag("is_never_null")) of(table).never_null.insert(name);
    if (row.flag("is_readable")) {
      add_column(table, name, read_type_use(row), row.integer("attndims"));
    } else {
      table.warnings.push_back({"the user has no permission to read it" + std::string(so_it_is_left_out),
                                std::string(sqlstate::column_cannot_be_mapped),
                                {.table = table_label(table), .column_name = name}});
    }
  }
}

void PostgresRelations::read_inheritance(const TablesByOid& tables) {
  // Once DETACH CONCURRENTLY has begun, the parent no longer reads the partition, though it is still listed.
  const std::string sql = fmt::format("SELECT inhparent, inhrelid FROM pg_inherits {}",
                                      session_.major_version() >= 14 ? "WHERE NOT inhdetachpending" : "");
  std::map<const Table*, const Table*> partitioned_parents;
  for (const TextRow& row : session_.read_catalog(sql)) {
    const auto parent = tables.find(row.text("inhparent"));
    const auto child = tables.find(row.text("inhrelid"));
    if (parent == tables.end() || child == tables.end()) continue;  // An index, or a temporary table.
    PostgresRelation& relation = of(*parent->second);
    relation.children.push_back(&of(*child->second));
    if (relation.kind == RelationKind::partitioned_table) partitioned_parents[child->second] = parent->second;
  }
  // A partition is exported through the nearest table above it that the user may read.
  for (const auto& [oid, table] : tables) {
    auto above = partitioned_parents.find(table);
    while (above != partitioned_parents.end() && above->second->columns.empty())
      above = partitioned_parents.find(above->second);
    if (above != partitioned_parents.end()) table->partition_of = above->second->name;
  }
}

Table PostgresRelations::add_query(std::string_view sql, std::span<const QueryColumn> columns) {
  if (columns.empty()) throw not_a_query();
  Table table{.kind = TableKind::query, .query = std::string(without_final_semicolon(sql))};
  PostgresRelation& relation = relations_[key_of(table)];
  relation = {};
  const std::vector<std::string> aliases = query_aliases(columns.size());
  for (std::size_t i = 0; i < columns.size(); ++i) {
    add_column(table, columns[i].name, columns[i].use, 1);
    relation.columns[i].sql = aliases[i];
  }
  relation.rows_sql = query_rows_sql(sql, aliases);
  return table;
}

Table PostgresRelations::add_query(std::string_view sql, std::span<const std::string> names) {
  if (names.empty()) throw not_a_query();
  // The outer join gives one row of nulls without running the query. COALESCE with a bare NULL turns a domain
  // into its base type, which is the type that libpq reports too.
  const std::vector<std::string> aliases = query_aliases(names.size());
  std::vector<std::string> types;
  types.reserve(aliases.size());
  for (const std::string& alias : aliases)
    types.push_back(fmt::format("pg_catalog.pg_typeof(coalesce({0}, NULL))::pg_catalog.oid AS {0}", alias));
  const std::string types_sql =
      fmt::format("SELECT {} FROM (SELECT) AS one LEFT JOIN (SELECT * FROM {} LIMIT 0) AS e ON true",
                  fmt::join(types, ", "), query_rows_sql(sql, aliases));
  const TextRow oids = session_.run(types_sql).at(0);
  std::vector<QueryColumn> columns;
  columns.reserve(names.size());
  for (std::size_t i = 0; i < names.size(); ++i) columns.push_back({names[i], {oids.text(aliases[i])}});
  return add_query(sql, columns);
}

void PostgresRelations::add_column(Table& table, const std::string& name, const PostgresTypeUse& use,
                                   int dimensions) {
  const PostgresType& type = types_.find(use);
  PostgresRelation& relation = of(table);
  relation.columns.push_back({enclose(name, '"'), &type, name});
  const bool is_required =
      table.kind == TableKind::base_table && (relation.never_null.contains(name) || type.is_not_null);
  table.columns.push_back({name,
                           type.type.is<CollectionType>() ? array_of(type.type, dimensions - 1) : type.type,
                           is_required ? Nullability::not_null : Nullability::nullable});
  if (!type.unmapped.empty()) warn_of_text_form(table, name, type.unmapped);
}

const PostgresColumn& PostgresRelations::column_of(const Table& table, std::size_t column) const {
  const std::vector<PostgresColumn>& all = of(table).columns;
  if (all.size() == table.columns.size()) return all[column];
  return *std::ranges::find(all, table.columns[column].name, &PostgresColumn::name);
}

void PostgresRelations::share_out_rows(std::span<Table> tables) {
  std::set<std::string> exported_oids;
  for (const Table& table : tables) exported_oids.insert(of(table).oid);
  for (Table& table : tables) {
    if (table.kind == TableKind::query) continue;
    PostgresRelation& relation = of(table);
    const InheritedRows rows = inherited_rows(relation, exported_oids);
    relation.has_rows_of_children = !rows.here.empty();
    relation.rows_sql = rows_sql_of(table, rows);
    for (const auto& [oid, child] : rows.here) allow_nulls_of_child(table, relation, *child);
  }
}

}  // namespace sqlxml
