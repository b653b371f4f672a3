#include "sources/script/src/reading/stored_rows.hpp"

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "mapping/internal/cast.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/dialects/internal/mysql_types.hpp"
#include "sources/dialects/internal/postgres_text.hpp"
#include "sources/dialects/internal/postgres_types.hpp"
#include "sources/dialects/internal/sqlite_inspection.hpp"
#include "sources/internal/read_ahead.hpp"
#include "sources/internal/stored_values.hpp"
#include "sources/script/src/reading/values/conversion.hpp"
#include "sources/script/src/reading/values/storage.hpp"

namespace sqlxml::script {
namespace {

/// A date or a time as MySQL prints it in UTC, so that all values of a column that became text have one form.
Value as_mysql_text(Session& session, const Value& value, const ScriptColumn& column, RowBatch& batch) {
  if (is_null(value) || std::holds_alternative<std::string_view>(value)) return value;
  Datum loaded = load(session, value, column.declared);
  std::get<Timestamp>(loaded.content).time.zone = {};
  return batch.keep_text(as_text(session, loaded));
}

/// Reads the stored rows of a table, followed by those of the child tables that are exported as part of it.
class StoredRowReader final : public RowReader {
 public:
  StoredRowReader(Model& model, const Table& table, std::vector<ScriptTable*> parts, Composites composites)
      : model_(model), table_(table), parts_(std::move(parts)) {
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
      const Column& column = table.columns[i];
      const bool is_postgres = model.is(on::postgresql);
      if (is_postgres && composites == Composites::parsed &&
          column.type.underlying().is<CollectionType, RowType>())
        printed_columns_.push_back(i);
      const bool may_be_widened =
          model.is(on::sqlite) && model.session.options().inspection == ValueInspection::on;
      if (composites == Composites::parsed && (is_given_bytes(column) || may_be_widened) &&
          column.type.is<BinaryType>())
        byte_columns_.push_back(i);
      const ScriptColumn& original = *model.find_column(*parts_.front(), column.name);
      if (original.has_oddities && null_of(original.declared).is_moment() && column.type.is<CharacterType>())
        widened_columns_.push_back(i);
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
    cursor_ = model_.rows.read_all(part);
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
    for (std::size_t i = 0; i < row.size(); ++i) row[i] = value_in(stored_, *columns_[i]);
    for (const std::size_t i : widened_columns_)
      row[i] = as_mysql_text(model_.session, row[i], *columns_[i], batch);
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
  std::optional<RowStore::Cursor> cursor_;
  std::vector<const ScriptColumn*> columns_;
  std::vector<std::size_t> printed_columns_;
  std::vector<std::size_t> byte_columns_;
  std::vector<std::size_t> widened_columns_;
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

void inspect_arrays(Model& model, Table& table, const std::vector<ScriptTable*>& parts) {
  std::map<std::size_t, ArrayShapes> shapes;
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    if (!table.columns[i].replaced_type && table.columns[i].type.underlying().is<CollectionType>())
      shapes.try_emplace(i);
  }
  if (shapes.empty()) return;
  for_each_batch(*read_stored_rows(model, table, parts, Composites::as_printed), table.columns.size(),
                 [&](const RowBatch& batch) {
                   for (auto& [column, found] : shapes) {
                     for (std::size_t row = 0; row < batch.row_count(); ++row)
                       observe_array(batch.row(row)[column], found);
                   }
                 });
  for (const auto& [index, found] : shapes) {
    Column& column = table.columns[index];
    fit_array_column(table, column, found,
                     model.find_column(*parts.front(), column.name)->declared.declaration);
  }
}

void widen_mysql_column(Model& model, Table& table, const ScriptTable& original, Column& column,
                        const ScriptColumn& stored) {
  std::vector<Value> row;
  RowBatch batch(0);
  std::uint64_t number = 1;
  for (RowStore::Cursor cursor = model.rows.read_all(original); cursor.read(row, batch);
       batch.clear(), ++number) {
    const Value value = value_in(row, stored);
    if (!is_mysql_oddity(value, column.type)) continue;
    widen_for_mysql(table, column, value, number);
    return;
  }
}

}  // namespace

std::unique_ptr<RowReader> read_stored_rows(Model& model, const Table& table, std::vector<ScriptTable*> parts,
                                            Composites composites) {
  return std::make_unique<StoredRowReader>(model, table, std::move(parts), composites);
}

void inspect_stored_rows(Model& model, Table& table, const std::vector<ScriptTable*>& parts,
                         InvalidValues invalid_values) {
  ScriptTable& original = *parts.front();
  if (model.is(on::postgresql)) inspect_arrays(model, table, parts);
  if (model.is(on::sqlite)) {
    sqlite::inspect_columns(
        table,
        [&](std::size_t i) {
          return model.find_column(original, table.columns[i].name)->declared.declaration;
        },
        [&] { return read_stored_rows(model, table, parts, Composites::as_printed); });
  }
  for (Column& column : table.columns) {
    const ScriptColumn& stored = *model.find_column(original, column.name);
    if (stored.has_oddities && !column.replaced_type && invalid_values == InvalidValues::error)
      widen_mysql_column(model, table, original, column, stored);
  }
}

}  // namespace sqlxml::script
