#include "sources/postgresql/src/loading/sequences.hpp"

#include <algorithm>
#include <set>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/tables.hpp"

namespace sqlxml::postgresql {
namespace {

// The WITH clause that the next four queries start with. It defines:
//  - loaded: the table. It is not found by to_regclass, which would need a privilege on its schema.
//  - lineage: the table and its ancestors, because the rows of a partition are numbered by its parent.
//  - triggers: the triggers that run before each inserted row (type 7).
//  - columns: the columns of the lineage with their defaults. A column without a default has its domain's.
constexpr std::string_view with_columns_sql = R"(
  WITH RECURSIVE loaded(id) AS (
    SELECT c.oid FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
    WHERE nspname = {}::name AND relname = {}::name),
  lineage(relation) AS (
    SELECT id FROM loaded UNION SELECT inhparent FROM pg_inherits JOIN lineage ON inhrelid = relation),
  triggers(relation, function) AS (
    SELECT tgrelid, tgfoid FROM pg_trigger WHERE tgtype & 7 = 7 AND tgenabled <> 'D'),
  columns AS (
    SELECT relation, a.attnum, a.attname, y.typcategory, format_type(a.atttypid, a.atttypmod) AS type,
           pg_get_expr(coalesce(f.adbin, y.typdefaultbin), relation) AS expression,
           CASE WHEN f.oid IS NULL THEN 'pg_type' ELSE 'pg_attrdef' END::regclass AS default_class,
           coalesce(f.oid, y.oid) AS default_oid
    FROM lineage JOIN pg_attribute a ON a.attrelid = relation AND a.attnum > 0 AND NOT a.attisdropped
    JOIN pg_type y ON y.oid = a.atttypid
    LEFT JOIN pg_attrdef f ON f.adrelid = relation AND f.adnum = a.attnum))";

// Lists each column with the sequence that numbers it: one that it owns, as a serial or an identity does, or
// one that its default calls. A default that names its sequence in a string leaves no dependency in the
// catalog, so those pairs are passed in as {late_bound}. A column holds the numbers themselves if its default
// has only parentheses and casts around the call.
constexpr std::string_view numbered_columns_sql = R"(
  SELECT attname, s.seqrelid::regclass AS sequence_sql, s.seqincrement, s.seqmin, s.seqmax,
         bool_or(typcategory = 'N' AND (expression IS NULL
           OR regexp_replace(expression, {late_binding}, '') ~ '^([()]|::[a-z_. ]+(\([0-9,]+\))?)*$'
           OR expression IN (format('nextval(%L::regclass)', s.seqrelid::regclass),
                             format('(nextval(%L::regclass))::%s', s.seqrelid::regclass, type))
         ))::int AS holds_the_numbers
  FROM columns CROSS JOIN LATERAL (
    SELECT objid FROM pg_depend WHERE classid = 'pg_class'::regclass AND refclassid = 'pg_class'::regclass
                                  AND refobjid = relation AND refobjsubid = attnum
    UNION SELECT refobjid FROM pg_depend
          WHERE classid = default_class AND objid = default_oid AND refclassid = 'pg_class'::regclass
    UNION SELECT b.sequence::oid FROM (VALUES {late_bound}) AS b(name, sequence) WHERE b.name = attname) AS d(sequence)
  JOIN pg_sequence s ON s.seqrelid = d.sequence
  GROUP BY 1, 2, 3, 4, 5 ORDER BY 1, 2)";

// Matches a call such as nextval('name'::text), which looks up the sequence each time. Databases that date
// from before version 8.1 have those. The pattern allows any casts of the name, and to_regclass.
constexpr std::string_view late_binding =
    R"(nextval\((?:to_regclass)?\(+'((?:[^']|'')*)'(?:::[a-z ]+(?:\([0-9]+\))?\)+)+)";

// Lists each column whose default calls nextval, with the sequence's name if the default has it as a string.
constexpr std::string_view nextval_defaults_sql = R"(
  SELECT DISTINCT attname, replace(substring(expression FROM {}), $$''$$, $$'$$) AS sequence_name
  FROM columns WHERE regexp_replace(expression, $$'[^']*'$$, '', 'g') ~ '\mnextval\(' ORDER BY 1, 2)";

// Lists the functions of defaults and triggers that may use a sequence, directly or through the functions
// that they call. For a body in standard SQL, the catalog records the dependencies. Any other body is only
// text, so it is searched. autoinc is a trigger function that comes with PostgreSQL.
constexpr std::string_view numbering_functions_sql = R"sql(,
  roots(root) AS (
    SELECT function FROM triggers JOIN loaded ON relation = id
    UNION SELECT refobjid FROM columns JOIN pg_depend ON classid = default_class AND objid = default_oid
          WHERE refclassid = 'pg_proc'::regclass),
  calls(root, called) AS (
    SELECT root, root FROM roots
    UNION SELECT root, c.oid FROM calls CROSS JOIN LATERAL (
      SELECT q.oid FROM pg_proc p, pg_proc q,
             regexp_matches(p.prosrc, '(?:"([^"]+)"|((?:[\w$]|[^[:ascii:]])+))\s*\(', 'g') AS m(name)
      WHERE p.oid = called AND q.proname IN (m.name[1]::name, m.name[2]::name, lower(m.name[2])::name)
      UNION SELECT refobjid FROM pg_depend
            WHERE classid = 'pg_proc'::regclass AND objid = called AND refclassid = classid) AS c(oid))
  SELECT DISTINCT root::regproc::text FROM calls JOIN pg_proc p ON p.oid = called
  WHERE p.prosrc ~* '\m(nextval|autoinc)\M' OR EXISTS (
    SELECT FROM pg_depend JOIN pg_sequence ON refclassid = 'pg_class'::regclass AND refobjid = seqrelid
    WHERE classid = 'pg_proc'::regclass AND objid = called)
  ORDER BY 1)sql";

// Lists the partitions, at any depth, that have a default, a sequence or a trigger which the loaded table
// lacks. They receive the loaded rows, and they number the rows that are inserted into them directly. Tables
// that inherit count as partitions if a trigger may send the rows to them.
constexpr std::string_view self_numbering_partitions_sql = R"(,
  partitions(id) AS (
    SELECT inhrelid FROM pg_inherits JOIN loaded ON inhparent = id
    WHERE id IN (SELECT partrelid FROM pg_partitioned_table UNION SELECT relation FROM triggers)
    UNION SELECT inhrelid FROM pg_inherits JOIN partitions ON inhparent = id)
  SELECT nspname, relname FROM partitions JOIN pg_class c ON c.oid = id JOIN pg_namespace n ON n.oid = relnamespace
  WHERE EXISTS (
      SELECT attname, pg_get_expr(adbin, adrelid) FROM pg_attrdef
      JOIN pg_attribute ON attrelid = adrelid AND attnum = adnum WHERE adrelid = id
      EXCEPT SELECT attname, expression FROM columns)
    OR EXISTS (
      SELECT FROM pg_depend JOIN pg_sequence ON classid = 'pg_class'::regclass AND objid = seqrelid
      WHERE refclassid = classid AND refobjid = id)
    OR EXISTS (
      SELECT function FROM triggers WHERE relation = id
      EXCEPT SELECT function FROM triggers JOIN loaded ON relation = loaded.id)
  ORDER BY 1, 2)";

// Lists the columns that a view uses, through any depth of views, in the tables that its trigger has filled.
// The server's statistics show which tables this transaction inserted into. There are none for a partitioned
// table, or if track_counts is off, so such tables are always listed.
constexpr std::string_view columns_behind_view_sql = R"(
  WITH RECURSIVE used(relation, number) AS (
    SELECT to_regclass({})::oid, 0
    UNION SELECT refobjid, refobjsubid FROM used
    JOIN pg_class v ON v.oid = relation AND v.relkind = 'v' JOIN pg_rewrite r ON ev_class = relation
    JOIN pg_depend ON classid = 'pg_rewrite'::regclass AND objid = r.oid AND refclassid = 'pg_class'::regclass)
  SELECT nspname, relname, attname FROM used JOIN pg_class c ON c.oid = relation AND relkind IN ('r', 'p')
  JOIN pg_namespace n ON n.oid = relnamespace JOIN pg_attribute ON attrelid = relation AND attnum = number
  WHERE pg_stat_get_xact_tuples_inserted(c.oid) > 0 OR relkind = 'p' OR NOT current_setting('track_counts')::boolean
  ORDER BY 1, 2, 3)";

// Finds the column's furthest value in the direction that the sequence counts. Values outside the sequence's
// range are ignored, since they cannot collide with it. This runs under the user's search path, which the
// functions in the table's indexes may need.
constexpr std::string_view furthest_value_sql = R"(
  SELECT pg_catalog.{extreme}({column})::numeric FROM {table}
  WHERE {column} OPERATOR(pg_catalog.>=) {min} AND {column} OPERATOR(pg_catalog.<=) {max})";

// Advances the sequence by whole steps, so that one which gives only odd numbers goes on doing so. It stops
// at or beyond the furthest value, because a client such as Hibernate treats each number that it gets as the
// end of a free block.
constexpr std::string_view advance_sql = R"(
  SELECT (setval({sequence_literal}, passed::bigint)::numeric + {step} NOT BETWEEN {min} AND {max})::int AS is_used_up
  FROM {sequence}, (VALUES ({furthest}::numeric)) AS t(furthest),
       LATERAL (SELECT last_value + div(furthest - last_value, {step}) * {step}) AS b(before),
       LATERAL (SELECT CASE WHEN before <> furthest AND before + {step} BETWEEN {min} AND {max}
                            THEN before + {step} ELSE before END) AS p(passed)
  WHERE (furthest - last_value) * {step} >= 0 AND (passed <> last_value OR NOT is_called))";

struct NumberedColumn {
  explicit NumberedColumn(const TextRow& row)
      : name(row.text("attname")),
        sequence(row.text("sequence_sql")),
        step(row.text("seqincrement")),
        min(row.text("seqmin")),
        max(row.text("seqmax")),
        holds_the_numbers(row.flag("holds_the_numbers")) {}

  bool operator==(const NumberedColumn&) const = default;

  std::string name;
  std::string sequence;  ///< Its name, quoted for SQL.
  std::string step;
  std::string min;
  std::string max;
  bool holds_the_numbers;  ///< False if the default computes another value from the sequence's number.
};

std::vector<TextRow> query_columns(PostgresSession& session, const QualifiedName& table,
                                   std::string_view sql) {
  return session.read_catalog(
      fmt::format(with_columns_sql, postgres_literal(table.schema), postgres_literal(table.local))
          .append(sql));
}

struct NextvalDefault {
  explicit NextvalDefault(const TextRow& row)
      : column(row.text("attname")), sequence(row.text("sequence_name")) {}

  std::string column;
  std::string sequence;  ///< Empty unless the default names it in text.
};

std::vector<NextvalDefault> nextval_defaults(PostgresSession& session, const QualifiedName& table) {
  const std::vector<TextRow> rows =
      query_columns(session, table, fmt::format(nextval_defaults_sql, postgres_literal(late_binding)));
  return {rows.begin(), rows.end()};
}

/// The rows of a VALUES list: each column whose default names a sequence in text, with the sequence's oid.
std::string late_bound_sequences(PostgresSession& session, const QualifiedName& table) {
  std::string values = "('', '0')";  // The list may not be empty.
  for (const NextvalDefault& call : nextval_defaults(session, table)) {
    if (call.sequence.empty()) continue;
    const std::string find_sql =
        fmt::format("SELECT pg_catalog.to_regclass({})::pg_catalog.oid", postgres_literal(call.sequence));
    std::string oid;
    session.attempt([&] { oid = single_value(session.run(find_sql)); });
    if (!oid.empty()) values += fmt::format(", ({}, '{}')", postgres_literal(call.column), oid);
  }
  return values;
}

std::vector<NumberedColumn> numbered_columns(PostgresSession& session, const QualifiedName& table) {
  const std::vector<TextRow> rows = query_columns(
      session, table,
      fmt::format(numbered_columns_sql, fmt::arg("late_binding", postgres_literal(late_binding)),
                  fmt::arg("late_bound", late_bound_sequences(session, table))));
  return {rows.begin(), rows.end()};
}

std::vector<Table> self_numbering_partitions(PostgresSession& session, const Table& table) {
  std::vector<Table> partitions;
  for (const TextRow& row : query_columns(session, table.name, self_numbering_partitions_sql))
    partitions.push_back(
        {.name = {table.name.catalog, row.text("nspname"), row.text("relname")}, .columns = table.columns});
  return partitions;
}

/// The tables themselves, each followed by the tables behind it if it is a view.
std::vector<Table> with_tables_behind_views(PostgresSession& session, std::span<const Table> tables) {
  std::vector<Table> all;
  for (const Table& table : tables) {
    all.push_back(table);
    const std::string sql = fmt::format(columns_behind_view_sql, postgres_literal(postgres_name(table.name)));
    for (const TextRow& row : session.read_catalog(sql)) {
      const QualifiedName name{table.name.catalog, row.text("nspname"), row.text("relname")};
      if (all.back().name != name) all.push_back({.name = name});
      all.back().columns.push_back({row.text("attname"), CharacterType{}});  // Only its name matters.
    }
  }
  return all;
}

/// Advances the sequence past the column's values. Returns whether it then has no number left.
bool move_past_values(PostgresSession& session, const Table& table, const NumberedColumn& column) {
  const std::string furthest = single_value(session.run(
      fmt::format(furthest_value_sql, fmt::arg("min", column.min), fmt::arg("max", column.max),
                  fmt::arg("table", postgres_name(table.name)), fmt::arg("column", enclose(column.name, '"')),
                  fmt::arg("extreme", column.step.starts_with('-') ? "min" : "max"))));
  if (furthest.empty()) return false;
  const std::vector<TextRow> result = session.read_catalog(fmt::format(
      advance_sql, fmt::arg("min", column.min), fmt::arg("max", column.max), fmt::arg("step", column.step),
      fmt::arg("sequence", column.sequence), fmt::arg("sequence_literal", postgres_literal(column.sequence)),
      fmt::arg("furthest", postgres_literal(furthest))));
  return !result.empty() && result.front().flag("is_used_up");
}

/// Advances the sequence if it can. Returns the end of a warning, or nothing if all is well.
std::optional<std::string> advance(PostgresSession& session, const Table& table,
                                   const NumberedColumn& column) {
  if (!column.holds_the_numbers)
    return "is not advanced, since the column does not hold its numbers as they are";
  bool is_used_up = false;
  if (const auto error = session.attempt([&] { is_used_up = move_past_values(session, table, column); })) {
    if (!error->diagnostic().sqlstate.starts_with(sqlstate::prefix::syntax_or_access_error))
      throw Error(*error);
    return "is not advanced past the loaded values (" + error->diagnostic().message + ")";
  }
  if (is_used_up) return "has reached its end, since a value lies there";
  return std::nullopt;
}

/// `inherited` lists the columns whose sequences were already advanced for the table's parent.
void advance_sequences_of(PostgresSession& session, const Table& table,
                          std::span<const NumberedColumn> inherited, const DiagnosticHandler& on_warning) {
  const auto report = [&](const std::string& message, const std::string& column) {
    warn(on_warning,
         {message, std::string(sqlstate::warning), {.table = table.name.local, .column_name = column}});
  };
  // A column that the document lacks got its values from the sequence itself.
  const auto is_loaded = [&](const std::string& column) { return find_column(table, column) != nullptr; };
  std::set<std::string> handled;
  for (const NumberedColumn& column : numbered_columns(session, table.name)) {
    if (!is_loaded(column.name)) continue;
    handled.insert(column.name);
    if (std::ranges::find(inherited, column) != inherited.end()) continue;
    const Position position{.table = table.name.local, .column_name = column.name};
    if (const auto problem = with_position(position, [&] { return advance(session, table, column); }))
      report(fmt::format("the sequence {} {}", column.sequence, *problem), column.name);
  }
  for (const NextvalDefault& call : nextval_defaults(session, table.name)) {
    if (is_loaded(call.column) && handled.insert(call.column).second)
      report("the sequence of its default is not advanced, since its name is computed or is not found",
             call.column);
  }
  std::vector<TextRow> functions;
  // A hardened server may hide pg_proc, which is no reason to refuse the rows.
  if (const auto error =
          session.attempt([&] { functions = query_columns(session, table.name, numbering_functions_sql); })) {
    if (!error->diagnostic().sqlstate.starts_with(sqlstate::prefix::syntax_or_access_error))
      throw Error(*error);
    report("it is not known whether a function numbers its rows (" + error->diagnostic().message + ")", "");
  }
  for (const std::string& function : single_column(functions)) {
    report(fmt::format("the function {} may number its rows; a sequence that only the function names is not "
                       "advanced past the loaded values",
                       function),
           "");
  }
}

}  // namespace

void advance_sequences(PostgresSession& session, std::span<const Table> tables,
                       const DiagnosticHandler& on_warning) {
  for (const Table& table : with_tables_behind_views(session, tables)) {
    // A partition would repeat most of its parent's warnings.
    std::set<std::pair<std::string, std::string>> said;
    const DiagnosticHandler warn_once = [&](const Diagnostic& warning) {
      if (said.emplace(warning.message, warning.position.column_name).second) warn(on_warning, warning);
    };
    advance_sequences_of(session, table, {}, warn_once);
    const std::vector<Table> partitions = self_numbering_partitions(session, table);
    if (partitions.empty()) continue;
    const std::vector<NumberedColumn> inherited = numbered_columns(session, table.name);
    for (const Table& partition : partitions) advance_sequences_of(session, partition, inherited, warn_once);
  }
}

void warn_of_lost_sequences(PostgresSession& session, const QualifiedName& table,
                            const DiagnosticHandler& on_warning) {
  for (const NumberedColumn& column : numbered_columns(session, table)) {
    warn(on_warning,
         {fmt::format("the new table is not numbered by the sequence {}; to keep that, empty the table "
                      "and use --if-exists append",
                      column.sequence),
          std::string(sqlstate::warning),
          {.table = table.local, .column_name = column.name}});
  }
}

}  // namespace sqlxml::postgresql
