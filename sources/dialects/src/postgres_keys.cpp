#include "sources/dialects/src/postgres_keys.hpp"

#include <utility>

#include <fmt/format.h>

#include "mapping/internal/tables.hpp"
#include "sources/internal/key_lists.hpp"

namespace sqlxml {
namespace {

constexpr std::string_view unique_keys_sql = R"(
  SELECT n.nspname, c.relname, i.indexrelid, i.indisprimary::int AS is_primary, a.attname
  FROM pg_index i JOIN pg_class c ON c.oid = i.indrelid JOIN pg_namespace n ON n.oid = c.relnamespace
  CROSS JOIN generate_series(0, i.{key_column_count} - 1) AS k(place)
  JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum = i.indkey[k.place]
  WHERE i.indisunique AND i.indisvalid AND i.indpred IS NULL AND i.indexprs IS NULL AND n.nspname !~ '^pg_'
  ORDER BY i.indexrelid, k.place)";

constexpr std::string_view foreign_keys_sql = R"(
  SELECT n.nspname, c.relname, f.oid AS key_oid, a.attname,
         pn.nspname AS parent_schema, p.relname AS parent_table, pa.attname AS parent_column
  FROM pg_constraint f CROSS JOIN generate_subscripts(f.conkey, 1) AS k(place)
  JOIN pg_class c ON c.oid = f.conrelid JOIN pg_namespace n ON n.oid = c.relnamespace
  JOIN pg_class p ON p.oid = f.confrelid JOIN pg_namespace pn ON pn.oid = p.relnamespace
  JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum = f.conkey[k.place]
  JOIN pg_attribute pa ON pa.attrelid = p.oid AND pa.attnum = f.confkey[k.place]
  WHERE f.contype = 'f' AND {is_declared} ORDER BY f.oid, k.place)";

/// A subquery that gives a key's columns the names k0, k1 and so on. The columns marked in `as_text` are
/// selected as text that compares byte for byte. That is needed for text, and for types that have no
/// operators in pg_catalog.
std::string key_rows_sql(const Table& table, const PostgresRelation& relation,
                         std::span<const std::string> names, const std::vector<bool>& as_text) {
  std::vector<std::string> columns;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const auto place = static_cast<std::size_t>(find_column(table, names[i]) - table.columns.data());
    const std::string& sql = relation.columns[place].sql;
    columns.push_back(fmt::format(
        "{} AS k{}", as_text[i] ? postgres_text_form_sql(sql) + R"( COLLATE pg_catalog."C")" : sql, i));
  }
  return fmt::format("(SELECT {} FROM {})", fmt::join(columns, ", "), relation.rows_sql);
}

bool is_compared_as_text(const Table& table, const std::string& name) {
  const SqlType& type = stored_type(*find_column(table, name)).underlying();
  return type.is<CharacterType, EnumType, RowType, CollectionType>();
}

std::string orphans_sql(const Table& child, const ForeignKey& key, const Table& parent,
                        const PostgresRelations& relations) {
  std::vector<bool> as_text;
  std::vector<std::string> present;
  std::vector<std::string> matches;
  for (std::size_t i = 0; i < key.columns.size(); ++i) {
    as_text.push_back(is_compared_as_text(child, key.columns[i]) ||
                      is_compared_as_text(parent, key.parent_columns[i]));
    present.push_back(fmt::format("c.k{} IS NOT NULL", i));
    matches.push_back(fmt::format("p.k{0} OPERATOR(pg_catalog.=) c.k{0}", i));
  }
  return fmt::format(
      "SELECT pg_catalog.count(*) FROM {} c WHERE {} AND NOT EXISTS (SELECT FROM {} p WHERE {})",
      key_rows_sql(child, relations.of(child), key.columns, as_text), fmt::join(present, " AND "),
      key_rows_sql(parent, relations.of(parent), key.parent_columns, as_text), fmt::join(matches, " AND "));
}

}  // namespace

void add_postgres_keys(PostgresSession& session, std::span<Table> tables, const PostgresRelations& relations,
                       ForeignKeys wanted) {
  // Version 11 added INCLUDE columns to indexes, and began to copy a table's foreign keys to its partitions.
  const bool is_before_11 = session.major_version() < 11;
  const std::string& database = session.database();
  KeyCollector keys(tables);
  for (const TextRow& row : session.read_catalog(fmt::format(
           unique_keys_sql, fmt::arg("key_column_count", is_before_11 ? "indnatts" : "indnkeyatts")))) {
    keys.add_unique_column({database, row.text("nspname"), row.text("relname")}, row.text("indexrelid"),
                           row.flag("is_primary"), row.text("attname"));
  }
  for (const TextRow& row : session.read_catalog(fmt::format(
           foreign_keys_sql, fmt::arg("is_declared", is_before_11 ? "true" : "f.conparentid = 0")))) {
    keys.add_foreign_column(
        {database, row.text("nspname"), row.text("relname")}, row.text("key_oid"), row.text("attname"),
        {database, row.text("parent_schema"), row.text("parent_table")}, row.text("parent_column"));
  }
  for (Table& table : tables) {
    const PostgresRelation& relation = relations.of(table);
    if (!relation.has_rows_of_children || relation.kind == RelationKind::partitioned_table) continue;
    for (const UniqueKey& key : table.unique_keys) {
      table.warnings.push_back(
          key_warning(table, "key", key.columns, "it does not cover the rows of inheriting tables"));
    }
    table.unique_keys.clear();
  }
  settle_keys(tables, wanted, [&](const Table& child, const ForeignKey& key, const Table& parent) {
    return std::stoull(single_value(session.run(orphans_sql(child, key, parent, relations))));
  });
}

}  // namespace sqlxml
