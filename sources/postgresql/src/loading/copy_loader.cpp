#include "sources/postgresql/src/loading/copy_loader.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/cast.hpp"
#include "mapping/internal/recast.hpp"
#include "sources/dialects/internal/postgres_types.hpp"
#include "sources/internal/stored_values.hpp"
#include "sources/postgresql/src/loading/copy_text.hpp"

namespace sqlxml::postgresql {
namespace {

int dimensions_of(const SqlType& type) {
  const auto* array = type.underlying().as<CollectionType>();
  return array == nullptr ? 0 : 1 + dimensions_of(array->element);
}

/// The type to convert values of type `given` to, for a column of type `stored`. That is `stored` with two
/// adjustments. An array column accepts any number of dimensions, so it takes those of `given`. And an array
/// or a row that was exported as text stays text, which the server parses itself.
SqlType shaped_like(const SqlType& stored, const SqlType& given) {
  const SqlType& base = given.underlying();
  const auto* own = given.as<NamedType>();
  if (own != nullptr && given == text_form_type(own->name.local) &&
      stored.underlying().is<CollectionType, RowType>())
    return given;
  // The input function of "char" would silently drop all but the first character, so the length is checked
  // here.
  if (stored == text_form_type("\"char\"") && given != stored) return CharacterType{.length = 1};
  if (const auto* named = stored.as<NamedType>())
    return NamedType{named->kind, named->name, shaped_like(named->base, given)};
  if (stored.is<CollectionType>() && base.is<CollectionType>()) {
    const SqlType& element =
        dimensions_of(given) > dimensions_of(stored) ? stored : stored.as<CollectionType>()->element;
    return array_of(shaped_like(element, base.as<CollectionType>()->element), 1);
  }
  if (!stored.is<RowType>() || !base.is<RowType>()) return stored;
  RowType row = *stored.as<RowType>();
  const std::vector<Field>& fields = base.as<RowType>()->fields;
  for (std::size_t i = 0; i < std::min(row.fields.size(), fields.size()); ++i)
    row.fields[i].type = shaped_like(row.fields[i].type, fields[i].type);
  return row;
}

bool has_offset(const Value& value) {
  if (const auto* members = std::get_if<Members>(&value))
    return std::ranges::any_of(values_of(*members), has_offset);
  const auto* moment = std::get_if<Timestamp>(&value);
  return moment != nullptr && moment->time.zone.minutes_east != 0;
}

class CopyLoader final : public TableLoader, private Sink {
 public:
  CopyLoader(Connection& connection, const Table& table, const std::map<std::string, SqlType>& stored_types,
             std::uint64_t rows_before, const DiagnosticHandler& on_warning)
      : connection_(connection),
        table_(table),
        on_warning_(on_warning),
        rows_before_(rows_before),
        row_number_(rows_before),
        text_(*this, single_value(connection.query(money_point_sql))) {
    std::vector<std::string> names;
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
      const Column& column = table.columns[i];
      const auto found = stored_types.find(column.name);
      if (found == stored_types.end()) continue;
      const SqlType stored = shaped_like(found->second, column.type);
      fields_.push_back({i, stored, !has_same_values(column.type, stored),
                         stored.underlying().is<TimestampType, RowType, CollectionType>()});
      names.push_back(column.name);
    }
    const DefinitionWriter sql;
    connection.query(fmt::format("COPY {} ({}) FROM STDIN", sql.name(table.name), sql.names(names)));
  }

  void write(const RowBatch& batch) override {
    for (std::size_t i = 0; i < batch.row_count(); ++i) {
      ++row_number_;
      const std::span<const Value> row = batch.row(i);
      for (FieldPlan& field : fields_) {
        try {
          write_field(row[field.column], field);
        } catch (Error& error) {
          error.locate(position_of(field));
          throw;
        }
      }
    }
    recast_values_.clear();
  }

  void finish() override {
    text_.flush();
    connection_.end_copy({.table = table_.name.local, .row = rows_before_});
  }

 private:
  static constexpr const char* money_point_sql =
      "SELECT pg_catalog.substring(0::pg_catalog.money::pg_catalog.text, '0([^0-9]+)0')";

  struct FieldPlan {
    std::size_t column;
    SqlType type;
    /// Whether to check the values here, since the server would round those that do not fit.
    bool needs_recast;
    bool may_drop_offset;
  };

  void write(std::string_view bytes) override { connection_.put_copy_data(bytes); }

  void write_field(const Value& value, FieldPlan& field) {
    const char terminator = &field == &fields_.back() ? '\n' : '\t';
    if (field.may_drop_offset && has_offset(value)) {
      field.may_drop_offset = false;
      warn(on_warning_, {"PostgreSQL keeps the moment of a timestamp, but not its offset",
                         std::string(sqlstate::warning), position_of(field)});
    }
    if (!field.needs_recast) {
      text_.write_field(value, field.type, terminator);
      return;
    }
    const std::optional<Value> fitted =
        recast(value, table_.columns[field.column].type, field.type, recast_values_, scratch_);
    if (!fitted) throw misfit_error(value, field.type, ", the type of the column in the database");
    text_.write_field(*fitted, field.type, terminator);
  }

  Position position_of(const FieldPlan& field) const {
    return {.table = table_.name.local, .row = row_number_, .column_name = table_.columns[field.column].name};
  }

  Connection& connection_;
  const Table& table_;
  const DiagnosticHandler& on_warning_;
  std::uint64_t rows_before_;
  std::uint64_t row_number_;
  CopyText text_;
  std::vector<FieldPlan> fields_;
  RowBatch recast_values_{1};
  std::string scratch_;
};

}  // namespace

std::unique_ptr<TableLoader> make_loader(Connection& connection, const Table& table,
                                         const std::map<std::string, SqlType>& stored_types,
                                         std::uint64_t rows_before, const DiagnosticHandler& on_warning) {
  return std::make_unique<CopyLoader>(connection, table, stored_types, rows_before, on_warning);
}

}  // namespace sqlxml::postgresql
