// The Target that imports into a PostgreSQL database.

#include "sources/postgresql/internal/postgresql_target.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "base/internal/unicode.hpp"
#include "mapping/internal/postgres_names.hpp"
#include "sources/dialects/internal/postgres_relations.hpp"
#include "sources/postgresql/src/loading/copy_loader.hpp"
#include "sources/postgresql/src/loading/sequences.hpp"
#include "sources/postgresql/src/loading/type_maker.hpp"

namespace sqlxml::postgresql {
namespace {

/// Finds a table by its name alone, so it must run under the user's search path.
constexpr std::string_view visible_table_sql = "SELECT pg_catalog.to_regclass({})::pg_catalog.oid";

constexpr std::string_view schema_of_table_sql = R"(
  SELECT n.nspname FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.oid = {} AND n.nspname <> 'pg_catalog')";

constexpr std::string_view stored_columns_sql = R"(
  SELECT a.attname, {type_use}, a.attnotnull::int AS is_not_null, ({is_generated})::int AS is_generated, c.relkind
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  LEFT JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
  WHERE n.nspname = {schema} AND c.relname = {table} ORDER BY a.attnum)";

constexpr std::string_view partitioning_sql =
    "SELECT FROM pg_class WHERE oid = to_regclass({}) AND (relkind = 'p' OR relispartition)";

/// A row for each column of a table's primary key, which has no parent, and of its foreign keys.
constexpr std::string_view key_columns_sql = R"(
  SELECT k.place, a.attname, coalesce(p.relname, '') AS parent, coalesce(b.attname, '') AS parent_column
  FROM pg_constraint c
  CROSS JOIN unnest(c.conkey) WITH ORDINALITY AS k (number, place)
  JOIN pg_attribute a ON a.attrelid = c.conrelid AND a.attnum = k.number
  LEFT JOIN pg_class p ON p.oid = c.confrelid
  LEFT JOIN pg_attribute b ON b.attrelid = c.confrelid AND b.attnum = c.confkey[k.place]
  WHERE c.conrelid = to_regclass({}) AND c.contype IN ('p', 'f')
  ORDER BY c.oid, k.place)";

/// Lists the settings that DROP TABLE would lose and that decide who can see the table's rows, or where they
/// go.
constexpr std::string_view dropped_settings_sql = R"(
  SELECT setting FROM pg_class c, LATERAL (VALUES
    (1, 'its place under a parent table', EXISTS (SELECT FROM pg_inherits WHERE inhrelid = c.oid)),
    (2, 'its row-level security', relrowsecurity OR EXISTS (SELECT FROM pg_policy WHERE polrelid = c.oid)),
    (3, 'the privileges granted on it',
     EXISTS (SELECT FROM aclexplode(relacl) WHERE grantee <> relowner)
       OR EXISTS (SELECT FROM pg_attribute WHERE attrelid = c.oid AND NOT attisdropped AND attacl IS NOT NULL)),
    (4, 'its rules', EXISTS (SELECT FROM pg_rewrite WHERE ev_class = c.oid)),
    (5, 'its place in a publication', EXISTS (SELECT FROM pg_publication_rel WHERE prrelid = c.oid)),
    (6, 'its owner', pg_get_userbyid(relowner) <> current_user)
  ) AS s(place, setting, is_there)
  WHERE c.oid = to_regclass({}) AND is_there ORDER BY place)";

/// Lists the foreign keys on a table's rows that are not deferrable and that we can make so, which takes
/// owning the table. A key may also be declared on a table below this one, which gets some of the rows, or on
/// a partitioned table above it.
constexpr std::string_view immediate_keys_sql = R"(
  WITH RECURSIVE below(id) AS (
    SELECT to_regclass({table})::oid UNION SELECT inhrelid FROM pg_inherits JOIN below ON inhparent = id),
  above(id) AS (
    SELECT to_regclass({table})::oid
    UNION SELECT inhparent FROM pg_inherits JOIN above ON inhrelid = id JOIN pg_partitioned_table ON partrelid = inhparent)
  SELECT c.oid::regclass AS table_sql, f.conname FROM pg_constraint f JOIN pg_class c ON c.oid = f.conrelid
  WHERE c.oid IN (TABLE below UNION TABLE above) AND f.contype = 'f' AND NOT f.condeferrable AND {is_declared}
    AND f.confrelid <> to_regclass({table}) AND pg_has_role(c.relowner, 'USAGE')
    AND has_schema_privilege(c.relnamespace, 'USAGE'))";

/// Restores the database's own time zone, so that defaults and triggers behave as they do in any other
/// session.
constexpr const char* use_own_zone_sql = "SET LOCAL TimeZone TO DEFAULT";

/// Whether one of the columns has a time with a zone inside a range, an array or a composite, at any depth.
constexpr std::string_view nested_moments_sql = R"(
  WITH RECURSIVE parts(id, is_nested) AS (
    SELECT atttypid, false FROM pg_attribute WHERE attrelid = to_regclass({table}) AND attname IN ({columns})
    UNION SELECT part, is_nested OR typtype <> 'd' FROM parts JOIN pg_type y ON y.oid = id, LATERAL (
      VALUES (typbasetype), (typelem)
      UNION SELECT atttypid FROM pg_attribute WHERE attrelid = typrelid AND attnum > 0
      UNION SELECT rngsubtype FROM pg_range WHERE id IN ({range_types})) AS p(part))
  SELECT FROM parts WHERE is_nested AND id IN ('timestamptz'::regtype, 'timetz'::regtype))";

class PostgresTarget final : public Target {
 public:
  PostgresTarget(std::string_view connection, const DiagnosticHandler& on_warning)
      : connection_(connection),
        session_(connection_),
        on_warning_(on_warning),
        catalog_(session_, {}),
        types_(session_, catalog_, on_warning,
               [this](const QualifiedName& name) { create_if_waiting(name); }) {
    session_.run("SET CONSTRAINTS ALL DEFERRED");
  }

  std::string_view product() const override { return "PostgreSQL"; }
  std::string kept_name(std::string_view name) const override {
    return std::string(utf8_prefix(name, max_postgres_name_bytes));
  }

  bool is_reserved_column(std::string_view name) const override { return is_postgres_system_column(name); }

  QualifiedName place(const QualifiedName& name, Placement placement) override {
    QualifiedName placed{{}, kept_name(name.schema), kept_name(name.local)};
    if (placement == Placement::or_existing && !types_.has_schema(placed.schema))
      placed.schema = schema_on_search_path(placed.local).value_or(placed.schema);
    if (placed.schema.empty())
      placed.schema = single_value(session_.run("SELECT pg_catalog.current_schema()"));
    if (placed.schema.empty()) placed.schema = "public";
    return placed;
  }

  std::optional<Table> find(const QualifiedName& name) override {
    const std::vector<TextRow> rows = describe(name);
    if (rows.empty()) return std::nullopt;
    Table table{.name = name,
                .kind = table_kind_of(static_cast<RelationKind>(rows.front().text("relkind").front()))};
    for (const TextRow& row : rows) {
      if (!is_column(row)) continue;
      const bool is_required = row.flag("is_not_null") && !row.flag("is_generated");
      table.columns.push_back(
          {row.text("attname"), type_of(row), is_required ? Nullability::not_null : Nullability::nullable});
    }
    return table;
  }

  void add_keys(Table& table) override {
    for (const TextRow& row :
         session_.read_catalog(fmt::format(key_columns_sql, postgres_literal(sql_.name(table.name))))) {
      const bool starts_key = row.integer("place") == 1;
      if (row.text("parent").empty()) {
        if (starts_key) table.unique_keys.push_back({.is_primary = true});
        table.unique_keys.back().columns.push_back(row.text("attname"));
        continue;
      }
      if (starts_key) table.foreign_keys.push_back({.parent = {.local = row.text("parent")}});
      table.foreign_keys.back().columns.push_back(row.text("attname"));
      table.foreign_keys.back().parent_columns.push_back(row.text("parent_column"));
    }
  }

  std::int64_t greatest_number(const QualifiedName& table, const std::string& column) override {
    return std::stoll(single_value(session_.run(
        fmt::format("SELECT coalesce(pg_catalog.floor(pg_catalog.max({})::numeric), 0)::bigint FROM {}",
                    sql_.name(column), sql_.name(table)))));
  }

  /// Drops all the tables in one statement, since they may refer to each other. There is no CASCADE, so any
  /// other object that depends on one of them causes an error.
  void drop(std::span<const Table> tables) override {
    std::vector<std::string> names;
    for (const Table& table : tables) {
      names.push_back(sql_.name(table.name));
      if (!session_.read_catalog(fmt::format(partitioning_sql, postgres_literal(names.back()))).empty()) {
        throw Error("to replace it would undo its partitioning; empty it, and use --if-exists append",
                    sqlstate::syntax_or_access_error, {.table = table.name.local});
      }
      warn_of_lost_sequences(session_, table.name, on_warning_);
      warn_of_dropped_settings(table.name);
    }
    if (!names.empty()) session_.run(fmt::format("DROP TABLE {}", fmt::join(names, ", ")));
  }

  void create(std::span<const Table> tables) override {
    for (const Table& table : tables) waiting_[table.name] = &table;
    for (const Table& table : tables) create_if_waiting(table.name);
    made_.insert(made_.end(), tables.begin(), tables.end());
  }

  void defer_foreign_keys(const Table& table) override {
    const std::string sql =
        fmt::format(immediate_keys_sql, fmt::arg("table", postgres_literal(sql_.name(table.name))),
                    fmt::arg("is_declared", session_.major_version() >= 11 ? "f.conparentid = 0" : "true"));
    for (const TextRow& row : session_.read_catalog(sql)) {
      deferred_.push_back(fmt::format("ALTER TABLE {} ALTER CONSTRAINT {}", row.text("table_sql"),
                                      sql_.name(row.text("conname"))));
      session_.run(deferred_.back() + " DEFERRABLE INITIALLY DEFERRED");
    }
  }

  std::unique_ptr<TableLoader> load(const Table& table, std::uint64_t rows_before) override {
    std::map<std::string, SqlType> stored_types;
    for (const TextRow& row : describe(table.name)) {
      if (is_column(row) && !row.flag("is_generated"))
        stored_types.emplace(row.text("attname"), type_of(row));
    }
    const bool is_new = std::ranges::find(made_, table.name, &Table::name) != made_.end();
    if (!is_new && rows_before == 0) appended_.push_back(table);
    // This also restores the search path, which triggers and defaults may need.
    session_.run(has_moments_inside_values(table) ? "SET LOCAL TimeZone = 'UTC0'" : use_own_zone_sql);
    return make_loader(connection_, table, stored_types, rows_before, on_warning_);
  }

  /// Keys are added after the rows. That is faster, and lets the tables be loaded in any order.
  void commit() override {
    session_.run(use_own_zone_sql);
    session_.run("SET CONSTRAINTS ALL IMMEDIATE");
    for (const std::string& alteration : deferred_) session_.run(alteration + " NOT DEFERRABLE");
    sql_.add_keys(made_,
                  [&](const Table& table, const std::string& statement) { add_key(table, statement); });
    advance_sequences(session_, appended_, on_warning_);
    session_.run("COMMIT");
  }

 private:
  /// Whether a column has a time with a zone inside a range, an array or a composite. Such a value may reach
  /// the server as the document's text. The session must then be in UTC, so that a time without an offset is
  /// read in UTC like all the others.
  bool has_moments_inside_values(const Table& table) {
    std::vector<std::string> columns;
    for (const Column& column : table.columns) columns.push_back(postgres_literal(column.name));
    const std::string sql = fmt::format(
        nested_moments_sql, fmt::arg("table", postgres_literal(sql_.name(table.name))),
        fmt::arg("columns", fmt::format("{}", fmt::join(columns, ", "))),
        fmt::arg("range_types", session_.major_version() >= 14 ? "rngtypid, rngmultitypid" : "rngtypid"));
    return !session_.read_catalog(sql).empty();
  }

  void warn_of_dropped_settings(const QualifiedName& table) {
    const std::vector<std::string> settings = single_column(
        session_.read_catalog(fmt::format(dropped_settings_sql, postgres_literal(sql_.name(table)))));
    if (settings.empty()) return;
    warn(on_warning_,
         {fmt::format("the table loses {}; to keep that, empty the table and use --if-exists append",
                      fmt::join(settings, " and ")),
          std::string(sqlstate::warning),
          {.table = table.local}});
  }

  std::optional<std::string> schema_on_search_path(const std::string& table) {
    const std::string oid =
        single_value(session_.run(fmt::format(visible_table_sql, postgres_literal(sql_.name(table)))));
    if (oid.empty()) return std::nullopt;
    const std::vector<TextRow> rows = session_.read_catalog(fmt::format(schema_of_table_sql, oid));
    return rows.empty() ? std::nullopt : std::optional(single_value(rows));
  }

  std::vector<TextRow> describe(const QualifiedName& name) {
    return session_.read_catalog(fmt::format(
        stored_columns_sql, fmt::arg("type_use", postgres_type_use_sql),
        fmt::arg("is_generated", session_.major_version() >= 12 ? "a.attgenerated <> ''" : "false"),
        fmt::arg("schema", postgres_literal(name.schema)), fmt::arg("table", postgres_literal(name.local))));
  }

  /// For a table without columns, `describe` gives one row with a null name.
  static bool is_column(const TextRow& row) { return !row.text("attname").empty(); }

  const SqlType& type_of(const TextRow& column) { return catalog_.find(read_type_use(column)).type; }

  /// Creates a table unless that has been done. A table can be the type of another table's column, so
  /// TypeMaker may ask for one out of turn.
  void create_if_waiting(const QualifiedName& name) {
    const auto entry = waiting_.extract(name);
    if (entry.empty()) return;
    const Table& table = *entry.mapped();
    with_position({.table = name.local}, [&] {
      types_.make_schema(name.schema);
      session_.run(
          sql_.create_table(table, [&](const Column& column) { return types_.declare(table, column); }));
    });
  }

  /// If the rows break the key, that is an error. If the columns' types cannot have a key, it is only a
  /// warning.
  void add_key(const Table& table, const std::string& statement) {
    std::optional<Error> error = session_.attempt([&] { session_.run(statement); });
    if (!error) return;
    error->locate({.table = table.name.local});
    const auto& [message, state, position] = error->diagnostic();
    if (!state.starts_with(sqlstate::prefix::syntax_or_access_error)) throw Error(*error);
    warn(on_warning_, {"a key is left out: " + message, std::string(sqlstate::warning), position});
  }

  Connection connection_;
  PostgresSession session_;
  DiagnosticHandler on_warning_;
  PostgresTypeCatalog catalog_;
  TypeMaker types_;
  DefinitionWriter sql_;
  std::map<QualifiedName, const Table*> waiting_;
  std::vector<Table> made_;
  std::vector<Table> appended_;
  std::vector<std::string> deferred_;  ///< The start of an ALTER TABLE for each key that we made deferrable.
};

}  // namespace

std::unique_ptr<Target> open_target(std::string_view connection, const DiagnosticHandler& on_warning) {
  return std::make_unique<PostgresTarget>(connection, on_warning);
}

}  // namespace sqlxml::postgresql
