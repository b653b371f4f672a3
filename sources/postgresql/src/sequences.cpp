#include "sources/postgresql/src/sequences.hpp"

#include <vector>

#include <fmt/format.h>

#include "base/src/messages.hpp"
#include "base/src/sqlstate.hpp"
#include "mapping/src/layout.hpp"

namespace sqlxml::postgresql {
namespace {

// A column owns the sequence of its serial or its identity, or calls one in its own default or its domain's.
// The tables above count too, because the rows of a partition are numbered by its parent's identity.
constexpr std::string_view numbered_columns_sql = R"(
  WITH RECURSIVE lineage(relation) AS (
    SELECT to_regclass({})::oid UNION SELECT inhparent FROM pg_inherits JOIN lineage ON inhrelid = relation)
  SELECT a.attname, s.seqrelid::regclass, s.seqincrement, s.seqmin, s.seqmax,
         bool_or(y.typcategory = 'N' AND (e.expression IS NULL OR e.expression IN (
           format('nextval(%L::regclass)', s.seqrelid::regclass),
           format('(nextval(%L::regclass))::%s', s.seqrelid::regclass, format_type(a.atttypid, a.atttypmod)),
           format('nextval((%L::text)::regclass)', s.seqrelid::regclass))))::int
  FROM lineage JOIN pg_attribute a ON a.attrelid = relation AND a.attnum > 0 AND NOT a.attisdropped
  JOIN pg_type y ON y.oid = a.atttypid
  LEFT JOIN pg_attrdef f ON f.adrelid = a.attrelid AND f.adnum = a.attnum
  CROSS JOIN LATERAL (SELECT pg_get_expr(coalesce(f.adbin, y.typdefaultbin), a.attrelid)) AS e(expression)
  CROSS JOIN LATERAL (
    SELECT objid FROM pg_depend WHERE classid = 'pg_class'::regclass AND refclassid = 'pg_class'::regclass
                                  AND refobjid = a.attrelid AND refobjsubid = a.attnum
    UNION SELECT refobjid FROM pg_depend WHERE refclassid = 'pg_class'::regclass
      AND (classid = 'pg_attrdef'::regclass AND objid = f.oid
           OR classid = 'pg_type'::regclass AND objid = y.oid AND f.oid IS NULL)) AS d(sequence)
  JOIN pg_sequence s ON s.seqrelid = d.sequence
  GROUP BY 1, 2, 3, 4, 5 ORDER BY 1, 2)";

// The sequence moves by whole steps, so one that gives only odd numbers goes on doing so. A value outside its
// range cannot collide with it. The result says whether the sequence has no number left.
constexpr std::string_view advance_sql = R"(
  SELECT (setval({sequence_literal}, passed::bigint)::numeric + {step} NOT BETWEEN {min} AND {max})::int
  FROM {sequence},
       (SELECT {extreme}({column})::numeric FROM {table} WHERE {column} BETWEEN {min} AND {max}) AS t(furthest),
       LATERAL (SELECT last_value + div(furthest - last_value, {step}) * {step}) AS p(passed)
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

std::vector<NumberedColumn> numbered_columns(PostgresSession& session, const QualifiedName& table) {
  const std::vector<TextRow> rows =
      session.read_catalog(fmt::format(numbered_columns_sql, postgres_literal(postgres_name(table))));
  return {rows.begin(), rows.end()};
}

/// Returns what the user should know, or nothing if all is well.
std::optional<std::string> advance(PostgresSession& session, const Table& table,
                                   const NumberedColumn& column) {
  if (!column.holds_the_numbers)
    return "is not advanced, since the column's default computes its value from it";
  const std::string sql = fmt::format(
      advance_sql, fmt::arg("sequence", column.sequence),
      fmt::arg("sequence_literal", postgres_literal(column.sequence)), fmt::arg("step", column.step),
      fmt::arg("min", column.min), fmt::arg("max", column.max),
      fmt::arg("extreme", column.step.starts_with('-') ? "min" : "max"),
      fmt::arg("column", enclose(column.name, '"')), fmt::arg("table", postgres_name(table.name)));
  std::vector<TextRow> result;
  if (const std::optional<Error> error = session.attempt([&] { result = session.read_catalog(sql); })) {
    if (!error->diagnostic().sqlstate.starts_with("42")) throw Error(*error);
    return "is not advanced past the loaded values (" + error->diagnostic().message + ")";
  }
  if (!result.empty() && result[0][0] == "1") return "has reached its end, since a value lies there";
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
