#include "sources/dialects/src/postgres_inspection.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/sqlstate.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/dialects/internal/postgres_types.hpp"

namespace sqlxml {
namespace {

constexpr std::string_view array_shapes_sql = R"(
  coalesce(pg_catalog.min(pg_catalog.array_ndims({0})), 0), coalesce(pg_catalog.max(pg_catalog.array_ndims({0})), 0),
  pg_catalog.bool_or(pg_catalog.array_dims({0}) OPERATOR(pg_catalog.!~) '^(\[1:[0-9]+\])+$')::pg_catalog.int4)";

constexpr std::string_view has_null_sql = "pg_catalog.max(pg_catalog.num_nulls({}))";

bool holds_oids(const PostgresType& type) {
  constexpr std::uint32_t oid_of_oid = 26;
  return type.oid == oid_of_oid ||
         std::ranges::any_of(type.parts, [](const PostgresType* part) { return holds_oids(*part); });
}

}  // namespace

void inspect_postgres_table(PostgresSession& session, Table& table, const PostgresRelation& relation) {
  std::vector<std::size_t> arrays;
  std::vector<std::size_t> domains;
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    const Column& column = table.columns[i];
    if (!column.replaced_type && column.type.underlying().is<CollectionType>()) arrays.push_back(i);
    if (column.nullability == Nullability::not_null && !relation.never_null.contains(column.name))
      domains.push_back(i);
  }
  std::vector<std::string> aggregates;
  aggregates.reserve(arrays.size() + domains.size());
  for (const std::size_t i : arrays)
    aggregates.push_back(fmt::format(array_shapes_sql, relation.columns[i].sql));
  for (const std::size_t i : domains)
    aggregates.push_back(fmt::format(has_null_sql, relation.columns[i].sql));
  if (aggregates.empty()) return;

  // The aggregates are returned as rows, because a wide table would need more columns than a result can have.
  const std::vector<std::string> answers = single_column(session.run(fmt::format(
      "SELECT pg_catalog.unnest(ARRAY[{}]) FROM {}", fmt::join(aggregates, ", "), relation.rows_sql)));
  std::size_t next = 0;
  const auto next_answer = [&]() -> const std::string& { return answers.at(next++); };
  for (const std::size_t i : arrays) {
    const ArrayShapes shapes{.min_dimensions = std::stoi(next_answer()),
                             .max_dimensions = std::stoi(next_answer()),
                             .has_other_bounds = next_answer() == "1"};
    fit_array_column(table, table.columns[i], shapes, relation.columns[i].type->declaration);
  }
  for (const std::size_t i : domains) {
    if (next_answer() == "1") table.columns[i].nullability = Nullability::nullable;
  }
}

void warn_of_large_objects(PostgresSession& session, std::span<Table> tables,
                           const PostgresRelations& relations) {
  if (session.read_catalog("SELECT 1 FROM pg_largeobject_metadata LIMIT 1").empty()) return;
  for (Table& table : tables) {
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
      if (!holds_oids(*relations.of(table).columns[i].type)) continue;
      table.warnings.push_back(
          {"if it refers to large objects, only their numbers are exported; --query with lo_get() gives the "
           "content",
           std::string(sqlstate::warning),
           {.table = table_label(table), .column_name = table.columns[i].name}});
    }
  }
  // Some programs keep an object's number in a column of text or integers, where we cannot recognize it.
  if (!tables.empty() && !tables.front().is_named) {
    tables.front().warnings.push_back({"the database's large objects are in no table, so they are left out",
                                       std::string(sqlstate::warning)});
  }
}

}  // namespace sqlxml
