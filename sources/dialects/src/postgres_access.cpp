#include "sources/dialects/src/postgres_access.hpp"

#include <fmt/format.h>

#include "base/internal/sqlstate.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/internal/source_messages.hpp"

namespace sqlxml {
namespace {

// Finds the tables that have changed since the snapshot. The catalog's tables are read in the snapshot, while
// pg_relation_filenode, regclass and pg_identify_object give the present state, so the two are compared. Our
// own locks add the partitions, and the tables under views, to those that are checked.
constexpr std::string_view rewritten_tables_sql = R"(
  SELECT c.relname FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.relkind IN ('r', 'p') AND n.nspname !~ '^pg_'
    AND c.oid IN (SELECT relation FROM pg_locks WHERE pid = pg_backend_pid() UNION SELECT unnest(ARRAY[{}]::oid[]))
    AND (c.relkind = 'r' AND c.relfilenode IS DISTINCT FROM pg_relation_filenode(c.oid)
         OR c.oid::regclass::text <> format('%I.%I', n.nspname, c.relname)
         OR EXISTS (SELECT FROM pg_attribute a WHERE a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
                      AND (pg_identify_object('pg_class'::regclass, c.oid, a.attnum)).identity
                          IS DISTINCT FROM format('%I.%I.%I', n.nspname, c.relname, a.attname))))";

// The join drops a partition that was created after the snapshot. It does no harm, since the snapshot sees
// none of its rows.
constexpr std::string_view present_partitions_sql =
    "SELECT c.oid FROM pg_partition_tree({}) t JOIN pg_class c ON c.oid = t.relid WHERE t.level > 0";

/// Whether an error is the fault of the table being read, so that the export can go on without that table. A
/// deadlock, a lack of resources, a cancellation or damaged storage is not. XX000 is in the same class as
/// damaged storage, but extensions such as PostGIS also use it for ordinary errors.
bool is_fault_of_relation(const Error& error) {
  const std::string& code = error.diagnostic().sqlstate;
  if (code == sqlstate::internal_error) return true;
  return !code.starts_with(sqlstate::prefix::transaction_rollback) &&
         !code.starts_with(sqlstate::prefix::insufficient_resources) &&
         !code.starts_with(sqlstate::prefix::operator_intervention) &&
         !code.starts_with(sqlstate::prefix::internal_error);
}

std::string trial_sql(const Table& table, const PostgresRelation& relation, ValueInspection inspection,
                      RowSecurity row_security) {
  const bool is_computed =
      relation.kind == RelationKind::view || relation.kind == RelationKind::foreign_table;
  // A function that a view calls meets a policy only when it runs. If policies are accepted, the export
  // itself raises no error for one, so this trial is the only chance to detect it and warn.
  const bool may_hide_rows = relation.kind == RelationKind::view && row_security == RowSecurity::visible_rows;
  const bool is_run = may_hide_rows || (is_computed && !table.is_named && inspection == ValueInspection::on);
  std::vector<std::string> columns;
  for (const PostgresColumn& column : relation.columns) columns.push_back(column.sql);
  // Counting whole rows makes the server compute every column.
  return fmt::format("SELECT pg_catalog.count(tried.*) FROM (SELECT {} FROM {} {}) AS tried",
                     fmt::join(columns, ", "), relation.rows_sql, is_run ? "OFFSET 0" : "LIMIT 0");
}

}  // namespace

Error row_security_error(const std::string& table) {
  return Error(
      "row-level security may hide rows from this user, or from the owner of a view that is read; "
      "let that role bypass it, or accept the visible rows with --enable-row-security",
      sqlstate::syntax_or_access_error, {.table = table});
}

Readability try_reading(PostgresSession& session, Table& table, const PostgresRelation& relation,
                        ValueInspection inspection, RowSecurity row_security) {
  const std::string sql = trial_sql(table, relation, inspection, row_security);
  session.restore_search_path();
  session.allow_row_security(false);
  std::optional<Error> error = session.attempt([&] { session.run(sql); });
  if (!error) return Readability::all_rows;
  // A policy and a missing privilege have the same SQLSTATE. A second try, with policies allowed, separates
  // them.
  if (error->diagnostic().sqlstate == sqlstate::insufficient_privilege) {
    const std::string first_message = error->diagnostic().message;
    session.allow_row_security(true);
    error = session.attempt([&] { session.run(sql); });
    if (!error) return Readability::visible_rows;
    // A different error must come from the policy itself, which may need a setting that only the application
    // makes.
    if (error->diagnostic().message != first_message && is_fault_of_relation(*error) &&
        row_security == RowSecurity::refuse)
      throw row_security_error(table_label(table));
  }
  if (table.is_named || !is_fault_of_relation(*error)) throw Error(*error);
  const char* subject = relation.has_rows_of_children ? "it or a table below it" : "it";
  leave_out(table, fmt::format("{} cannot be read ({})", subject, error->diagnostic().message));
  if (relation.has_rows_of_children) {
    table.warnings.insert(
        table.warnings.begin(),
        {"the rows of its partitions or children are left out with it; --table can name those",
         std::string(sqlstate::warning),
         {.table = table_label(table)}});
  }
  return Readability::none;
}

void check_unchanged_since_snapshot(PostgresSession& session, const PostgresRelations& relations,
                                    std::span<const Table> tables) {
  std::vector<std::string> oids;
  for (const Table& table : tables) {
    if (table.kind == TableKind::base_table && !table.columns.empty())
      oids.push_back(relations.of(table).oid);
  }
  const std::vector<TextRow> changed =
      session.read_catalog(fmt::format(rewritten_tables_sql, fmt::join(oids, ", ")));
  if (changed.empty()) return;
  throw Error(
      "it was truncated, rewritten or renamed, or a column was dropped or renamed, after the export's "
      "snapshot was taken; export again",
      sqlstate::serialization_failure, {.table = changed.front().text("relname")});
}

void check_same_partitions(PostgresSession& session, const PostgresRelation& relation) {
  if (relation.kind != RelationKind::partitioned_table || session.major_version() < 12) return;
  std::set<std::string> present;
  for (const TextRow& row : session.read_catalog(fmt::format(present_partitions_sql, relation.oid)))
    present.insert(row.text("oid"));
  if (present == descendants_of(relation)) return;
  throw Error("a partition was attached or detached after the export's snapshot was taken; export again",
              sqlstate::serialization_failure);
}

}  // namespace sqlxml
