#include "engine/src/surveyed_import.hpp"

#include <algorithm>
#include <functional>

#include "engine/src/key_check.hpp"
#include "sources/document/internal/document_source.hpp"
#include "sources/internal/key_lists.hpp"

namespace sqlxml {
namespace {

void drop_references_without_keys(std::span<Table> tables) {
  const KeyCollector by_name(tables);
  for (Table& table : tables) {
    std::erase_if(table.foreign_keys, [&](const ForeignKey& key) {
      const std::vector<UniqueKey>& keys = by_name.find(key.parent)->unique_keys;
      if (std::ranges::find(keys, key.parent_columns, &UniqueKey::columns) != keys.end()) return false;
      table.warnings.push_back(
          key_warning(table, "foreign key", key.columns, "what it refers to is not unique"));
      return true;
    });
  }
}

}  // namespace

SurveyedImport::SurveyedImport(RowLoader& loader, std::optional<XsdText> xsd, std::string schema)
    : loader_(loader),
      documents_(loader.options().input, std::move(xsd), loader.options().shape, loader.options().on_warning),
      schema_(std::move(schema)) {}

const Table* SurveyedImport::existing_table(const QualifiedName& name) {
  const ImportOptions& options = loader_.options();
  if (options.if_exists != IfExists::append) return nullptr;
  const auto [entry, is_new] = existing_.try_emplace(name);
  if (is_new) {
    Target& target = loader_.target();
    entry->second = target.find(target.place({{}, options.schema.value_or(name.schema), name.local},
                                             options.schema ? Placement::as_named : Placement::or_existing));
  }
  return entry->second ? &*entry->second : nullptr;
}

document::LayoutOptions SurveyedImport::layout_options() {
  const ImportOptions& options = loader_.options();
  const Target& target = loader_.target();
  document::LayoutOptions layout{
      .schema = schema_,
      .only_table = options.table,
      .keeps_scale = target.keeps_scale(),
      .binary = options.binary,
      .is_reserved_column = [&target](std::string_view name) { return target.is_reserved_column(name); }};
  if (options.if_exists == IfExists::append)
    layout.find_existing = [this](const std::string& name) { return existing_table({{}, schema_, name}); };
  return layout;
}

std::int64_t SurveyedImport::last_number(const Table& table, const Column& column) {
  const Table* existing =
      existing_table({{}, table.name.schema, loader_.options().table.value_or(table.name.local)});
  Target& target = loader_.target();
  if (existing == nullptr || !has_column(target, *existing, column.name)) return 0;
  return target.greatest_number(existing->name, column.name);
}

void SurveyedImport::finish(Existence existence) {
  if (documents().empty()) return;
  layout_ = documents_.survey(layout_options());
  const auto exists = [&](const Table& table) { return existing_table(table.name) != nullptr; };
  if (layout_.has_unchecked_keys && !std::ranges::all_of(layout_.object.tables, exists))
    return load_with_checked_keys(existence);
  loader_.add_all(layout_.object, layout_.shape, existence);
  loader_.load([&](const BatchHandler& on_rows) {
    documents_.read_rows(layout_, on_rows, std::bind_front(&SurveyedImport::last_number, this));
  });
}

/// A DataSet does not enforce all its relations, and compares strings more loosely than a database. So its
/// rows wait in a temporary file, while the keys that they break are left out.
void SurveyedImport::load_with_checked_keys(Existence existence) {
  const document::StoredRows rows(layout_, [&](const document::Layout& layout, const BatchHandler& on_rows) {
    documents_.read_rows(layout, on_rows, std::bind_front(&SurveyedImport::last_number, this));
  });
  std::vector<Table>& tables = layout_.object.tables;
  ExportedRows checked{[&](const Table& table, const RowVisitor& visit) {
                         for_each_row(*rows.open(table), table.columns.size(), visit);
                       },
                       [](const Table&, const Column&) { return false; },
                       {}};
  for (const Table& table : tables) {
    if (!layout_.unsure_tables.contains(&table)) checked.repeated.insert(&table);
  }
  drop_broken_keys(tables, checked, {.invalid_chars = InvalidChars::escape});
  drop_references_without_keys(tables);

  loader_.add_all(layout_.object, layout_.shape, existence);
  loader_.load([&](const BatchHandler& on_rows) {
    for (const Table& table : tables) {
      const std::unique_ptr<RowReader> reader = rows.open(table);
      RowBatch batch(table.columns.size());
      reader->read(batch);
      while (batch.row_count() > 0) {
        on_rows(table, batch);
        batch.clear();
        reader->read(batch);
      }
    }
  });
}

}  // namespace sqlxml
