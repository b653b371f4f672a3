// Reads a script, and presents the tables of the resulting model as a Source.

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "sources/internal/internal_source.hpp"
#include "sources/internal/key_lists.hpp"
#include "sources/internal/stored_values.hpp"
#include "sources/internal/target.hpp"
#include "sources/script/src/reading/dialect_choice.hpp"
#include "sources/script/src/reading/equal_keys.hpp"
#include "sources/script/src/reading/rows/constraints.hpp"
#include "sources/script/src/reading/script_reader.hpp"
#include "sources/script/src/reading/stored_rows.hpp"
#include "sources/sqlite/internal/sqlite_error.hpp"
#include "sources/sqlite/internal/staging_database.hpp"

namespace sqlxml::script {
namespace {

constexpr std::size_t detection_bytes = std::size_t{512} * 1024;

std::unique_ptr<Model> start_model(ScriptText& text, const ScriptOptions& options) {
  const std::string_view start = text.bytes().peek(detection_bytes);
  // A script has no zero byte this early. Even a MySQL dump escapes those in its binary strings.
  if (contains(start.substr(0, 1024), {"\0", 1}))
    throw Error("this is neither an SQLite database nor an SQL script, since it has a zero byte", {},
                {.file = text.name()});
  const Chance chance = Chance::draw(start);
  const Dialect& dialect =
      options.dialect
          ? dialect_of(*options.dialect)
          : choose_dialect({start, start.size() < detection_bytes, text.name(), text.fixed_encoding()},
                           options, chance);
  auto model = std::make_unique<Model>(dialect, options, text.name(), chance);
  apply_heading(model->session, start);
  return model;
}

class ScriptSource final : public InternalSource {
 public:
  ScriptSource(ScriptText& text, ScriptOptions options)
      : options_(std::move(options)), model_(start_model(text, options_)) {
    read_script_into(*model_, text);
    // Without this check, any file at all would be read as a database without tables.
    if (!model_->has_had_tables())
      throw Error("this is neither an SQLite database nor a script that creates a table", {},
                  {.file = text.name()});
  }

  Catalog catalog() override {
    Catalog catalog{.name = options_.catalog_name, .search_path = model_->search_path};
    for (ScriptTable& table : model_->tables()) {
      if (!table.is_ignored && !table.is_temporary) catalog.tables.push_back(describe(table));
    }
    return catalog;
  }

  Table describe_query(std::string_view sql) override {
    const auto known = queries_.find(sql);
    if (known != queries_.end()) return known->second.describe();
    const auto has_all = [](Table& /*table*/) {};
    return in_sqlites_sql("a query", [&] {
      return queries_.try_emplace(std::string(sql), sql, staged_tables(sql, has_all), options_.on_warning)
          .first->second.describe();
    });
  }

  void expect_invalid_values(InvalidValues invalid_values) override { invalid_values_ = invalid_values; }

  void prepare(std::span<Table> tables) override {
    exported_.clear();
    for (const Table& table : tables) {
      if (table.kind != TableKind::query) exported_.insert(&original_of(table));
    }
    if (options_.inspection == ValueInspection::off) return;
    for (Table& table : tables) {
      if (table.kind == TableKind::query) {
        queries_.at(table.query).inspect(table);
      } else {
        inspect_stored_rows(*model_, table, tables_with_rows_of(table), invalid_values_);
      }
    }
  }

  void add_keys(std::span<Table> tables) override {
    const KeyCollector listed(tables);
    for (Table& table : tables) {
      ScriptTable& original = original_of(table);
      const bool has_inherited_rows = std::ranges::any_of(
          tables_with_rows_of(table),
          [&](const ScriptTable* part) { return part != &original && part->partition_of == nullptr; });
      for (const ScriptUniqueKey& unique : original.unique_keys) {
        const UniqueKey& key = unique.key;
        if (!key.columns.empty() && !has_inherited_rows)
          table.unique_keys.push_back({declared_names(original, key.columns), key.is_primary});
      }
      for (const ScriptForeignKey& foreign : original.foreign_keys) add_foreign_key(table, foreign, listed);
    }
    // No orphans are counted here. The export checks every key, since `vouches_for_keys_on` is false.
    settle_keys(tables, ForeignKeys::declared);
  }

  /// No database has enforced a script's keys.
  bool vouches_for_keys_on(const Table& /*table*/, const Column& /*column*/) const override { return false; }

  std::unique_ptr<RowReader> read_rows(const Table& table) override {
    return table.kind == TableKind::query ? queries_.at(table.query).read_rows(table)
                                          : open_reader(table, Composites::parsed);
  }

  std::unique_ptr<RowReader> choose_rows(const Table& table, const RowChoice& choice) override {
    const auto open_all_rows = [&] { return open_reader(table, Composites::parsed); };
    if (choice.is_whole_table()) return open_all_rows();
    const std::string clauses = to_upper(choice_sql(choice));
    // Only what the clauses may name is copied. The export has warned of its own table already.
    const auto trim_table = [&](Table& staged) {
      if (staged.name == table.name) staged.warnings.clear();
      const Column first = staged.columns.front();
      if (contains(clauses, "*") || contains(clauses, "NATURAL")) return;
      std::erase_if(staged.columns,
                    [&](const Column& column) { return !sqlite::may_name(clauses, column.name); });
      if (staged.columns.empty()) staged.columns = {first};
    };
    const DiagnosticHandler no_warnings;
    return in_sqlites_sql("a condition or an order", [&] {
      return sqlite::read_chosen_rows(staged_tables(table.name.local + clauses, trim_table), table, choice,
                                      open_all_rows,
                                      choice.has_users_sql() ? options_.on_warning : no_warnings);
    });
  }

  void find_equal_keys(const JoinSide& left, const JoinSide& right, const KeyPairHandler& on_pair) override {
    if (left.table.kind == TableKind::query || right.table.kind == TableKind::query) {
      const auto rows_of = [](const Table& table) { return DefinitionWriter().name(table.name); };
      query_equal_keys(*this, {.rows_of = rows_of, .exact_text = "{} COLLATE BINARY"}, left, right, on_pair);
    } else {
      const auto open_keys = [&](const Table& keys) { return open_reader(keys, Composites::as_printed); };
      compare_stored_keys(*model_, left, right, open_keys, on_pair);
    }
  }

 private:
  template <class Action>
  static std::invoke_result_t<Action> in_sqlites_sql(std::string_view what, const Action& action) {
    try {
      return action();
    } catch (const sqlite::SqliteError& error) {
      if (error.diagnostic().sqlstate != sqlstate::syntax_or_access_error) throw;
      throw Error(fmt::format("{}; {} on a script is in SQLite's SQL", error.diagnostic().message, what),
                  error.diagnostic().sqlstate);
    }
  }

  /// The tables that `sql` may name, for the staging database. `trim` may remove columns from each. The
  /// result is valid until the next call.
  std::vector<sqlite::StagedTable> staged_tables(std::string_view sql,
                                                 const std::function<void(Table&)>& trim) {
    queried_ = catalog().tables;
    const std::string upper_sql = to_upper(sql);
    std::erase_if(queried_, [&](const Table& table) {
      return table.columns.empty() || !sqlite::may_name(upper_sql, table.name.local);
    });
    const auto place_on_path = [&](const Table& table) {
      return std::ranges::find(model_->search_path, table.name.schema);
    };
    std::ranges::stable_sort(queried_, {}, place_on_path);
    std::vector<sqlite::StagedTable> staged;
    for (Table& table : queried_) {
      trim(table);
      staged.push_back(staged_table(table));
    }
    return staged;
  }

  sqlite::StagedTable staged_table(Table& table) {
    ScriptTable& original = original_of(table);
    const bool is_sqlite = model_->is(on::sqlite);
    if (!is_sqlite) inspect_stored_rows(*model_, table, tables_with_rows_of(table), InvalidValues::error);
    sqlite::StagedTable copy{
        table, [this, &table, &original, is_sqlite] {
          if (original.has_unknown_rows)
            throw Error("only a server can give the rows of " + quote_name(table.name.local));
          for (const Diagnostic& warning : table.warnings) warn(options_.on_warning, warning);
          return open_reader(table, is_sqlite ? Composites::as_printed : Composites::parsed);
        }};
    for (const Column& column : table.columns) {
      if (is_sqlite)
        copy.declarations.push_back(sqlite_declaration(model_->find_column(original, column.name)->declared));
    }
    return copy;
  }

  ScriptTable& original_of(const Table& table) { return *model_->table_named(table.name); }

  Table describe(const ScriptTable& original) const {
    Table table{.name = original.name};
    if (original.partition_of != nullptr) table.partition_of = original.partition_of->name;
    for (const ScriptColumn& column : original.columns) {
      const auto warn_that = [&](const std::string& message, std::string_view state) {
        table.warnings.push_back(
            {message, std::string(state), {.table = table.name.local, .column_name = column.name}});
      };
      if (!column.has_type || column.declared.is_unmappable) {
        warn_that(column.has_type ? "its type has no mapping to XML, so it is left out"
                                  : "only a server can tell this computed column's type, so it is left out",
                  sqlstate::column_cannot_be_mapped);
        continue;
      }
      // A generated column is always nullable. Dumps seldom have its values, and the XSD must not depend on
      // whether the rows were read.
      const bool is_required = column.is_not_null && !column.is_generated;
      table.columns.push_back(
          {column.name, column.declared.type, is_required ? Nullability::not_null : Nullability::nullable});
      if (!column.declared.unmapped.empty()) warn_of_text_form(table, column.name, column.declared.unmapped);
      if (column.lacks_values && options_.wants_rows)
        warn_that("only a server can compute this column, so its values are left out", sqlstate::warning);
    }
    return table;
  }

  /// As on a server, a table has the rows of its children unless they are exported themselves.
  std::vector<ScriptTable*> tables_with_rows_of(const Table& table) {
    std::vector<ScriptTable*> parts{&original_of(table)};
    for (std::size_t i = 0; i < parts.size(); ++i) {
      for (ScriptTable* child : parts[i]->children) {
        if (!exported_.contains(child) && !has_item(parts, child)) parts.push_back(child);
      }
    }
    return parts;
  }

  std::unique_ptr<RowReader> open_reader(const Table& table, Composites composites) {
    for (const ScriptTable* parent = original_of(table).partition_of; parent != nullptr;
         parent = parent->partition_of) {
      if (parent->rows.count > 0)
        throw Error("only a server can tell which rows of " + quote_name(parent->name.local) +
                    " are in this partition");
    }
    return read_stored_rows(*model_, table, tables_with_rows_of(table), composites);
  }

  static std::string sqlite_declaration(const DeclaredType& declared) {
    const Collation collation = declared.traits.collation.value_or(Collation{});
    const std::string_view clause = collation.pads ? " COLLATE RTRIM" : "";
    // In quotes, the declaration is only a name to SQLite, whatever the script put in it.
    return (declared.declaration.empty() ? "" : enclose(declared.declaration, '"')) +
           std::string(collation.rule == Collation::Rule::ascii_caseless ? " COLLATE NOCASE" : clause);
  }

  /// Gives each name the letter case that its column was declared with.
  std::vector<std::string> declared_names(ScriptTable& table, std::vector<std::string> names) const {
    for (std::string& name : names) {
      if (const ScriptColumn* column = model_->find_column(table, name)) name = column->name;
    }
    return names;
  }

  void add_foreign_key(Table& table, const ScriptForeignKey& foreign, const KeyCollector& listed) {
    const ForeignKey& key = foreign.key;
    ScriptTable* parent = model_->table_named(key.parent);
    if (parent == nullptr || listed.find(parent->name) == nullptr) return;
    const std::span<const std::string> columns = parent_columns_of(foreign, *parent);
    if (columns.empty()) return;
    const std::vector<std::string> parent_columns(columns.begin(), columns.end());
    table.foreign_keys.push_back({declared_names(original_of(table), key.columns), parent->name,
                                  declared_names(*parent, parent_columns)});
  }

  ScriptOptions options_;
  std::unique_ptr<Model> model_;
  InvalidValues invalid_values_ = InvalidValues::error;
  std::vector<Table> queried_;
  std::map<std::string, sqlite::StagedQuery, std::less<>> queries_;  ///< By their SQL.
  std::set<const ScriptTable*> exported_;
};

}  // namespace
}  // namespace sqlxml::script

std::unique_ptr<sqlxml::Source> sqlxml::read_script(ByteSource& script, const ScriptOptions& options) {
  script::ScriptText text(script, options);
  return std::make_unique<script::ScriptSource>(text, options);
}
