// Reads a script, and presents the tables of the resulting model as a Source.

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "sources/dialects/internal/postgres_text.hpp"
#include "sources/dialects/internal/postgres_types.hpp"
#include "sources/dialects/internal/sqlite_inspection.hpp"
#include "sources/internal/internal_source.hpp"
#include "sources/internal/key_lists.hpp"
#include "sources/internal/read_ahead.hpp"
#include "sources/internal/stored_values.hpp"
#include "sources/script/src/reading/script_reader.hpp"

namespace sqlxml::script {
namespace {

constexpr std::size_t detection_bytes = std::size_t{512} * 1024;

/// Whether a reader parses PostgreSQL's arrays and records and makes the bytes of binary columns, or gives
/// the spooled values unchanged, as inspection needs them.
enum class Composites { parsed, as_printed };

/// Reads the spooled rows of a table, followed by those of the child tables that are exported as part of it.
class SpoolReader final : public RowReader {
 public:
  SpoolReader(Model& model, const Table& table, std::vector<ScriptTable*> parts, Composites composites)
      : model_(model), table_(table), parts_(std::move(parts)) {
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
      const Column& column = table.columns[i];
      const bool is_postgres = model.dialect().id == SqlDialect::postgresql;
      if (is_postgres && composites == Composites::parsed &&
          column.type.underlying().is<CollectionType, RowType>())
        printed_columns_.push_back(i);
      const bool may_be_widened =
          model.dialect().id == SqlDialect::sqlite && model.options().inspection == ValueInspection::on;
      if (composites == Composites::parsed && (is_given_bytes(column) || may_be_widened) &&
          column.type.is<BinaryType>())
        byte_columns_.push_back(i);
    }
  }

  void read(RowBatch& batch) override {
    while (!batch.is_full()) {
      if (cursor_ && cursor_->read(stored_, batch)) {
        add_row(batch);
      } else if (next_part_ < parts_.size()) {
        start(*parts_[next_part_++]);
      } else {
        return;
      }
    }
  }

 private:
  void start(ScriptTable& part) {
    cursor_.emplace(model_.spool, part.rows);
    columns_.clear();
    for (const Column& column : table_.columns) {
      columns_.push_back(model_.find_column(part, column.name));
      if (columns_.back() == nullptr)
        throw Error(fmt::format("its part {} has no column {}", quote_name(part.name.local),
                                quote_name(column.name)));
    }
  }

  void add_row(RowBatch& batch) {
    const std::span<Value> row = batch.add_null_row();
    for (std::size_t i = 0; i < row.size(); ++i) {
      const ScriptColumn& column = *columns_[i];
      row[i] = column.slot < stored_.size() ? stored_[column.slot]
                                            : assign(column.earlier_value, column.declared, model_, batch);
    }
    for (const std::size_t i : printed_columns_) {
      if (const auto* text = std::get_if<std::string_view>(&row[i]))
        row[i] = read_postgres_text(*text, table_.columns[i].type, batch);
    }
    for (const std::size_t i : byte_columns_) make_bytes(row[i], batch, scratch_);
  }

  Model& model_;
  const Table& table_;
  std::vector<ScriptTable*> parts_;
  std::size_t next_part_ = 0;
  std::optional<Spool::Cursor> cursor_;
  std::vector<const ScriptColumn*> columns_;
  std::vector<std::size_t> printed_columns_;
  std::vector<std::size_t> byte_columns_;
  std::vector<Value> stored_;
  std::string scratch_;
};

void observe_array(const Value& value, ArrayShapes& shapes) {
  int dimensions = 0;
  if (const auto* text = std::get_if<std::string_view>(&value)) {
    shapes.has_other_bounds = shapes.has_other_bounds || text->starts_with('[');
    const std::string_view array = text->substr(std::min(text->find('{'), text->size()));
    if (array != "{}") dimensions = static_cast<int>(std::min(array.find_first_not_of('{'), array.size()));
  }
  for (const auto* list = std::get_if<Members>(&value); list != nullptr && list->count > 0;
       list = std::get_if<Members>(list->first))
    ++dimensions;
  if (dimensions == 0) return;
  shapes.min_dimensions =
      shapes.max_dimensions == 0 ? dimensions : std::min(shapes.min_dimensions, dimensions);
  shapes.max_dimensions = std::max(shapes.max_dimensions, dimensions);
}

const Dialect& choose_dialect(ScriptText& text, const ScriptOptions& options) {
  const std::string_view start = text.bytes().peek(detection_bytes);
  // A script has no zero byte this early. Even a MySQL dump escapes those in its binary strings.
  if (contains(start.substr(0, 1024), {"\0", 1}))
    throw Error("this is neither an SQLite database nor an SQL script, since it has a zero byte", {},
                {.file = text.name()});
  return options.dialect ? dialect_of(*options.dialect) : detect_dialect(start);
}

class ScriptSource final : public InternalSource {
 public:
  ScriptSource(ScriptText& text, ScriptOptions options)
      : options_(std::move(options)), model_(choose_dialect(text, options_), options_) {
    Parser parser(text, model_.dialect());
    read_statements({parser, model_});
    // Without this check, any file at all would be read as a database without tables.
    if (!model_.has_had_tables())
      throw Error("this is neither an SQLite database nor a script that creates a table", {},
                  {.file = text.name()});
  }

  Catalog catalog() override {
    Catalog catalog{.name = options_.catalog_name, .search_path = model_.search_path};
    for (ScriptTable& table : model_.tables()) {
      if (!table.is_ignored) catalog.tables.push_back(describe(table));
    }
    return catalog;
  }

  void prepare(std::span<Table> tables) override {
    exported_.clear();
    for (const Table& table : tables) exported_.insert(&original_of(table));
    if (options_.inspection == ValueInspection::off) return;
    for (Table& table : tables) {
      if (model_.dialect().id == SqlDialect::postgresql) inspect_arrays(table);
      if (model_.dialect().id != SqlDialect::sqlite) continue;
      const auto declaration_of = [&](std::size_t i) {
        return model_.find_column(original_of(table), table.columns[i].name)->declared.declaration;
      };
      sqlite::inspect_columns(table, declaration_of,
                              [&] { return open_reader(table, Composites::as_printed); });
    }
  }

  void add_keys(std::span<Table> tables) override {
    for (Table& table : tables) {
      ScriptTable& original = original_of(table);
      const bool has_inherited_rows = std::ranges::any_of(
          tables_with_rows_of(table),
          [&](const ScriptTable* part) { return part != &original && part->partition_of == nullptr; });
      for (const auto& [name, key] : original.unique_keys) {
        if (!key.columns.empty() && !has_inherited_rows)
          table.unique_keys.push_back({declared_names(original, key.columns), key.is_primary});
      }
      for (const auto& [name, key] : original.foreign_keys) add_foreign_key(table, key);
    }
    // No orphans are counted here. The export checks every key, since `vouches_for_keys_on` is false.
    settle_keys(tables, [](const auto&...) { return 0; });
  }

  /// No database has enforced a script's keys.
  bool vouches_for_keys_on(const Table& /*table*/, const Column& /*column*/) const override { return false; }

  std::unique_ptr<RowReader> read_rows(const Table& table) override {
    return open_reader(table, Composites::parsed);
  }

 private:
  ScriptTable& original_of(const Table& table) {
    return *model_.find_table({table.name.schema, table.name.local});
  }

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
    return std::make_unique<SpoolReader>(model_, table, tables_with_rows_of(table), composites);
  }

  void inspect_arrays(Table& table) {
    std::map<std::size_t, ArrayShapes> shapes;
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
      if (!table.columns[i].replaced_type && table.columns[i].type.underlying().is<CollectionType>())
        shapes.try_emplace(i);
    }
    if (shapes.empty()) return;
    for_each_batch(*open_reader(table, Composites::as_printed), table.columns.size(),
                   [&](const RowBatch& batch) {
                     for (auto& [column, found] : shapes) {
                       for (std::size_t row = 0; row < batch.row_count(); ++row)
                         observe_array(batch.row(row)[column], found);
                     }
                   });
    for (const auto& [index, found] : shapes) {
      Column& column = table.columns[index];
      fit_array_column(table, column, found,
                       model_.find_column(original_of(table), column.name)->declared.declaration);
    }
  }

  /// Gives each name the letter case that its column was declared with.
  std::vector<std::string> declared_names(ScriptTable& table, std::vector<std::string> names) const {
    for (std::string& name : names) {
      if (const ScriptColumn* column = model_.find_column(table, name)) name = column->name;
    }
    return names;
  }

  void add_foreign_key(Table& table, const ForeignKey& key) {
    ScriptTable* parent = model_.find_table({key.parent.schema, key.parent.local});
    if (!exported_.contains(parent)) return;
    std::vector<std::string> parent_columns = key.parent_columns;
    for (const auto& [name, unique] : parent->unique_keys) {
      if (parent_columns.empty() && unique.is_primary) parent_columns = unique.columns;
    }
    if (parent_columns.size() != key.columns.size() || key.columns.empty()) return;
    table.foreign_keys.push_back({declared_names(original_of(table), key.columns), parent->name,
                                  declared_names(*parent, parent_columns)});
  }

  ScriptOptions options_;
  Model model_;
  std::set<const ScriptTable*> exported_;
};

}  // namespace
}  // namespace sqlxml::script

std::unique_ptr<sqlxml::Source> sqlxml::read_script(ByteSource& script, const ScriptOptions& options) {
  script::ScriptText text(script, options);
  return std::make_unique<script::ScriptSource>(text, options);
}
