#include "sources/postgresql/src/sequences.hpp"

#include <vector>

#include <fmt/format.h>

#include "base/src/messages.hpp"
#include "base/src/sqlstate.hpp"
#include "mapping/src/layout.hpp"

namespace sqlxml::postgresql {
namespace {

// A column owns the sequence of its serial or its identity, or calls one in its own default or its domain's.
// A default that names its sequence in text leaves no dependency, so those pairs are given as {late_bound}.
// The tables above count too, because the rows of a partition are numbered by its parent's identity.
constexpr std::string_view numbered_columns_sql = R"(
  WITH RECURSIVE lineage(relation) AS (
    SELECT to_regclass({table})::oid UNION SELECT inhparent FROM pg_inherits JOIN lineage ON inhrelid = relation)
  SELECT a.attname, s.seqrelid::regclass, s.seqincrement, s.seqmin, s.seqmax,
         bool_or(y.typcategory = 'N' AND (e.expression IS NULL OR regexp_replace(e.expression, {late_binding}, '') ~ '^(\(\)::[a-z ]+)?$'
           OR e.expression IN (
           format('nextval(%L::regclass)', s.seqrelid::regclass),
           format('(nextval(%L::regclass))::%s', s.seqrelid::regclass, format_type(a.atttypid, a.atttypmod)))))::int
  FROM lineage JOIN pg_attribute a ON a.attrelid = relation AND a.attnum > 0 AND NOT a.attisdropped
  JOIN pg_type y ON y.oid = a.atttypid
  LEFT JOIN pg_attrdef f ON f.adrelid = a.attrelid AND f.adnum = a.attnum
  CROSS JOIN LATERAL (SELECT pg_get_expr(coalesce(f.adbin, y.typdefaultbin), a.attrelid)) AS e(expression)
  CROSS JOIN LATERAL (
    SELECT objid FROM pg_depend WHERE classid = 'pg_class'::regclass AND refclassid = 'pg_class'::regclass
                                  AND refobjid = a.attrelid AND refobjsubid = a.attnum
    UNION SELECT refobjid FROM pg_depend WHERE refclassid = 'pg_class'::regclass
      AND (classid = 'pg_attrdef'::regclass AND objid = f.oid
           OR classid = 'pg_type'::regclass AND objid = y.oid AND f.oid IS NULL)
    UNION SELECT b.sequence::oid FROM (VALUES {late_bound}) AS b(name, sequence) WHERE b.name = a.attname) AS d(sequence)
  JOIN pg_sequence s ON s.seqrelid = d.sequence
  GROUP BY 1, 2, 3, 4, 5 ORDER BY 1, 2)";

// Databases that date from before version 8.1 have nextval('name'::text), which finds the sequence at each
// call.
constexpr std::string_view late_binding =
    R"(nextval\(\('((?:[^']|'')*)'::(?:text|character varying)\)::regclass\))";

constexpr std::string_view late_bound_columns_sql = R"(
  SELECT a.attname, replace(substring(e.expression FROM {late_binding}), $$''$$, $$'$$)
  FROM pg_attribute a JOIN pg_type y ON y.oid = a.atttypid
  LEFT JOIN pg_attrdef f ON f.adrelid = a.attrelid AND f.adnum = a.attnum,
  pg_get_expr(coalesce(f.adbin, y.typdefaultbin), a.attrelid) AS e(expression)
  WHERE a.attrelid = to_regclass({table}) AND e.expression ~ {late_binding})";

// The catalog does not say which sequence a function uses. 7 is the type of a trigger before each inserted
// row.
constexpr std::string_view numbering_functions_sql = R"(
  SELECT DISTINCT p.oid::regproc::text FROM pg_proc p
  WHERE p.prosrc ~* '\mnextval\M' AND p.oid IN (
    SELECT tgfoid FROM pg_trigger WHERE tgrelid = to_regclass({0}) AND tgtype & 7 = 7 AND tgenabled <> 'D'
    UNION SELECT d.refobjid FROM pg_attrdef f JOIN pg_depend d ON d.classid = 'pg_attrdef'::regclass AND d.objid = f.oid
          WHERE f.adrelid = to_regclass({0}) AND d.refclassid = 'pg_proc'::regclass)
  ORDER BY 1)";

// A value outside the sequence's range cannot collide with it. This runs under the user's search path, which
// the functions in the table's indexes may need.
constexpr std::string_view furthest_value_sql = R"(
  SELECT pg_catalog.{extreme}({column})::numeric FROM {table}
  WHERE {column} OPERATOR(pg_catalog.>=) {min} AND {column} OPERATOR(pg_catalog.<=) {max})";

// The sequence moves by whole steps, so one that gives only odd numbers goes on doing so. It stops at or
// beyond the furthest value, because a client such as Hibernate treats each number that it gets as the end of
// a free block. The result says whether the sequence has no number left.
constexpr std::string_view advance_sql = R"(
  SELECT (setval({sequence_literal}, passed::bigint)::numeric + {step} NOT BETWEEN {min} AND {max})::int
  FROM {sequence}, (VALUES ({furthest}::numeric)) AS t(furthest),
       LATERAL (SELECT last_value + div(furthest - last_value, {step}) * {step}) AS b(before),
       LATERAL (SELECT CASE WHEN before <> furthest AND before + {step} BETWEEN {min} AND {max}
                            THEN before + {step} ELSE before END) AS p(passed)
  WHERE (furthest - last_value) * {step} >= 0 AND (passed <> last_value OR NOT is_called))";

struct NumberedColumn {
  explicit NumberedColumn(const TextRow& row)
      : name(row[0]),
        sequence(row[1]),
        step(row[2]),
        min(row[3]),
        max(row[4]),
        holds_the_numbers(row[5] == "1") {}

  std::string name;
  std::string sequence;  ///< Its name as SQL.
  std::string step;
  std::string min;
  std::string max;
  bool holds_the_numbers;  ///< False if the default computes something else from them.
};

/// The rows of a VALUES list: each column whose default names a sequence in text, with the sequence's oid.
std::string late_bound_sequences(PostgresSession& session, const std::string& table_literal) {
  std::string values = "('', '0')";  // The list may not be empty.
  for (const TextRow& row :
       session.read_catalog(fmt::format(late_bound_columns_sql, fmt::arg("table", table_literal),
                                        fmt::arg("late_binding", postgres_literal(late_binding))))) {
    const std::string find_sql =
        fmt::format("SELECT pg_catalog.to_regclass({})::pg_catalog.oid", postgres_literal(row[1]));
    std::string oid;
    // If the user cannot find the sequence, the default fails for that user too.
    session.attempt([&] { oid = session.run(find_sql).at(0).at(0); });
    if (!oid.empty()) values += fmt::format(", ({}, '{}')", postgres_literal(row[0]), oid);
  }
  return values;
}

std::vector<NumberedColumn> numbered_columns(PostgresSession& session, const QualifiedName& table) {
  const std::string literal = postgres_literal(postgres_name(table));
  const std::vector<TextRow> rows =
      session.read_catalog(fmt::format(numbered_columns_sql, fmt::arg("table", literal),
                                       fmt::arg("late_binding", postgres_literal(late_binding)),
                                       fmt::arg("late_bound", late_bound_sequences(session, literal))));
  return {rows.begin(), rows.end()};
}

/// Says whether the sequence then has no number left.
bool move_past_values(PostgresSession& session, const Table& table, const NumberedColumn& column) {
  const std::string furthest =
      session
          .run(fmt::format(furthest_value_sql, fmt::arg("min", column.min), fmt::arg("max", column.max),
                           fmt::arg("table", postgres_name(table.name)),
                           fmt::arg("column", enclose(column.name, '"')),
                           fmt::arg("extreme", column.step.starts_with('-') ? "min" : "max")))
          .at(0)
          .at(0);
  if (furthest.empty()) return false;
  const std::vector<TextRow> result = session.read_catalog(fmt::format(
      advance_sql, fmt::arg("min", column.min), fmt::arg("max", column.max), fmt::arg("step", column.step),
      fmt::arg("sequence", column.sequence), fmt::arg("sequence_literal", postgres_literal(column.sequence)),
      fmt::arg("furthest", postgres_literal(furthest))));
  return !result.empty() && result[0][0] == "1";
}

/// Returns what the user should know, or nothing if all is well.
std::optional<std::string> advance(PostgresSession& session, const Table& table,
                                   const NumberedColumn& column) {
  if (!column.holds_the_numbers)
    return "is not advanced, since the column's default computes its value from it";
  bool is_used_up = false;
  if (const auto error = session.attempt([&] { is_used_up = move_past_values(session, table, column); })) {
    if (!error->diagnostic().sqlstate.starts_with("42")) throw Error(*error);
    return "is not advanced past the loaded values (" + error->diagnostic().message + ")";
  }
  if (is_used_up) return "has reached its end, since a value lies there";
  return std::nullopt;
}

}  // namespace

void advance_sequences(PostgresSession& session, std::span<const Table> tables,
                       const DiagnosticHandler& on_warning) {
  for (const Table& table : tables) {
    for (const NumberedColumn& column : numbered_columns(session, table.name)) {
      if (find_column(table, column.name) == nullptr) continue;  // The sequence gave these values itself.
      const Position position{.table = table.name.local, .column_name = column.name};
      if (const auto problem = with_position(position, [&] { return advance(session, table, column); })) {
        warn(on_warning, {fmt::format("the sequence {} {}", column.sequence, *problem),
                          std::string(sqlstate::warning), position});
      }
    }
    for (const TextRow& row : session.read_catalog(
             fmt::format(numbering_functions_sql, postgres_literal(postgres_name(table.name))))) {
      warn(on_warning, {fmt::format("the function {} may number its rows; a sequence that only the function "
                                    "names is not advanced past the loaded values",
                                    row[0]),
                        std::string(sqlstate::warning),
                        {.table = table.name.local}});
    }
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
