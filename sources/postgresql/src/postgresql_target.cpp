#include "sources/postgresql/src/postgresql_target.hpp"

#include <fmt/format.h>

#include "base/src/messages.hpp"
#include "base/src/sqlstate.hpp"
#include "base/src/unicode.hpp"
#include "sources/dialects/src/postgres_catalog.hpp"
#include "sources/postgresql/src/copy_loader.hpp"
#include "sources/postgresql/src/type_maker.hpp"

namespace sqlxml::postgresql {
namespace {

constexpr const char* load_settings_sql = R"(
  SELECT pg_catalog.count(pg_catalog.set_config(name, setting, true))
  FROM (VALUES ('IntervalStyle', 'postgres'), ('xmloption', 'content'), ('array_nulls', 'on'), ('TimeZone', 'UTC'),
               ('standard_conforming_strings', 'on'), ('statement_timeout', '0'),
               ('idle_in_transaction_session_timeout', '0')) AS s(name, setting))";

constexpr const char* visible_schema_sql = R"(
  SELECT n.nspname FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
  WHERE c.oid = pg_catalog.to_regclass($1) AND n.nspname <> 'pg_catalog')";

constexpr std::string_view stored_columns_sql = R"(
  SELECT a.attname, {}, a.attnotnull::int, (a.attgenerated <> '')::int, c.relkind
  FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
  LEFT JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
  WHERE n.nspname = $1 AND c.relname = $2 ORDER BY a.attnum)";

constexpr const char* partitioning_sql =
    "SELECT FROM pg_catalog.pg_class WHERE oid = pg_catalog.to_regclass($1) AND (relkind = 'p' OR "
    "relispartition)";

/// Those that can be put off: only an owner may alter them.
constexpr const char* immediate_keys_sql = R"(
  SELECT f.conname FROM pg_catalog.pg_constraint f JOIN pg_catalog.pg_class c ON c.oid = f.conrelid
  WHERE c.oid = pg_catalog.to_regclass($1) AND f.contype = 'f' AND NOT f.condeferrable AND f.conparentid = 0
    AND f.confrelid <> c.oid AND pg_catalog.pg_has_role(c.relowner, 'USAGE'))";

class PostgresTarget final : public Target {
 public:
  PostgresTarget(std::string_view connection, const DiagnosticHandler& on_warning)
      : connection_(connection),
        on_warning_(on_warning),
        catalog_(connection_, {}),
        types_(connection_, catalog_, on_warning,
               [this](const QualifiedName& name) { create_if_waiting(name); }) {
    connection_.query(load_settings_sql);
    connection_.query("SET CONSTRAINTS ALL DEFERRED");
  }

  std::string_view product() const override { return "PostgreSQL"; }
  std::string kept_name(std::string_view name) const override {
    return std::string(utf8_prefix(name, max_name_bytes));
  }

  QualifiedName place(const QualifiedName& name, Placement placement) override {
    QualifiedName placed{{}, kept_name(name.schema), kept_name(name.local)};
    if (placement == Placement::or_existing && !types_.has_schema(placed.schema)) {
      for (const TextRow& row : connection_.query(visible_schema_sql, {sql_.name(placed.local)}))
        placed.schema = row[0];
    }
    if (placed.schema.empty())
      placed.schema = connection_.query("SELECT pg_catalog.current_schema()").at(0).at(0);
    if (placed.schema.empty()) placed.schema = "public";
    return placed;
  }

  std::optional<Table> find(const QualifiedName& name) override {
    const std::vector<TextRow> rows = describe(name);
    if (rows.empty()) return std::nullopt;
    Table table{.name = name, .kind = kind_of_relation(rows[0][6])};
    for (const TextRow& row : rows) {
      if (row[0].empty()) continue;
      const bool is_required = row[4] == "1" && row[5] == "0";
      table.columns.push_back(
          {row[0], type_of(row), is_required ? Nullability::not_null : Nullability::nullable});
    }
    return table;
  }

  /// In one statement, since they may refer to each other. What else depends on one is an error, not dropped.
  void drop(std::span<const Table> tables) override {
    std::vector<std::string> names;
    for (const Table& table : tables) {
      names.push_back(sql_.name(table.name));
      if (connection_.query(partitioning_sql, {names.back()}).empty()) continue;
      throw Error("to replace it would undo its partitioning; empty it, and use --if-exists append",
                  sqlstate::syntax_or_access_error, {.table = table.name.local});
    }
    if (!names.empty()) connection_.query(fmt::format("DROP TABLE {}", fmt::join(names, ", ")));
  }

  void create(std::span<const Table> tables) override {
    for (const Table& table : tables) waiting_[table.name] = &table;
    for (const Table& table : tables) create_if_waiting(table.name);
    made_.insert(made_.end(), tables.begin(), tables.end());
  }

  void defer_foreign_keys(const Table& table) override {
    for (const TextRow& row : connection_.query(immediate_keys_sql, {sql_.name(table.name)})) {
      deferred_.push_back(
          fmt::format("ALTER TABLE {} ALTER CONSTRAINT {}", sql_.name(table.name), sql_.name(row[0])));
      connection_.query(deferred_.back() + " DEFERRABLE INITIALLY DEFERRED");
    }
  }

  std::unique_ptr<TableLoader> load(const Table& table, std::uint64_t rows_before) override {
    std::map<std::string, SqlType> stored_types;
    for (const TextRow& row : describe(table.name)) {
      if (row[5] == "0") stored_types.emplace(row[0], type_of(row));
    }
    return make_loader(connection_, table, stored_types, rows_before, on_warning_);
  }

  /// Keys come after the rows, which is faster, and frees the order of the tables.
  void commit() override {
    connection_.query("SET CONSTRAINTS ALL IMMEDIATE");
    for (const std::string& alteration : deferred_) connection_.query(alteration + " NOT DEFERRABLE");
    sql_.add_keys(made_,
                  [&](const Table& table, const std::string& statement) { add_key(table, statement); });
    connection_.query("COMMIT");
  }

 private:
  std::vector<TextRow> describe(const QualifiedName& name) {
    return connection_.query(fmt::format(stored_columns_sql, postgres_type_use_sql),
                             {name.schema, name.local});
  }

  const SqlType& type_of(const TextRow& column) {
    return catalog_.find({column[1], column[2], column[3]}).type;
  }

  void create_if_waiting(const QualifiedName& name) {
    const auto entry = waiting_.extract(name);
    if (entry.empty()) return;
    const Table& table = *entry.mapped();
    with_position({.table = name.local}, [&] {
      types_.make_schema(name.schema);
      connection_.query(
          sql_.create_table(table, [&](const Column& column) { return types_.declare(table, column); }));
    });
  }

  /// Rows that break a key are an error. A key that these types cannot have is only a warning.
  void add_key(const Table& table, const std::string& statement) {
    std::optional<Error> error = connection_.attempt([&] { connection_.query(statement); });
    if (!error) return;
    error->locate({.table = table.name.local});
    const auto& [message, state, position] = error->diagnostic();
    if (!state.starts_with("42")) throw Error(*error);
    warn(on_warning_, {"a key is left out: " + message, std::string(sqlstate::warning), position});
  }

  Connection connection_;
  DiagnosticHandler on_warning_;
  PostgresTypeCatalog catalog_;
  TypeMaker types_;
  DefinitionWriter sql_;
  std::map<QualifiedName, const Table*> waiting_;
  std::vector<Table> made_;
  std::vector<std::string> deferred_;
};

}  // namespace

std::unique_ptr<Target> open_target(std::string_view connection, const DiagnosticHandler& on_warning) {
  return std::make_unique<PostgresTarget>(connection, on_warning);
}

}  // namespace sqlxml::postgresql
