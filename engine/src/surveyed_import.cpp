#include "engine/src/surveyed_import.hpp"

#include <algorithm>
#include <functional>

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "engine/src/key_check.hpp"
#include "sources/internal/key_lists.hpp"

namespace sqlxml {
namespace {

std::size_t count_unique_keys(std::span<const Table> tables) {
  std::size_t count = 0;
  for (const Table& table : tables) count += table.unique_keys.size();
  return count;
}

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
  if (options.if_exists == IfExists::fail) return nullptr;
  const auto [entry, is_new] = existing_.try_emplace(name);
  if (is_new) {
    Target& target = loader_.target();
    entry->second = target.find(target.place({{}, options.schema.value_or(name.schema), name.local},
                                             options.schema || options.if_exists == IfExists::replace
                                                 ? Placement::as_named
                                                 : Placement::or_existing));
    if (entry->second) target.add_keys(*entry->second);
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
      .keeps_mysql_declarations = target.takes_mysql_declarations(),
      .binary = options.binary,
      .is_reserved_column = [&target](std::string_view name) { return target.is_reserved_column(name); }};
  layout.is_appending = options.if_exists == IfExists::append;
  if (options.if_exists != IfExists::fail)
    layout.find_existing = [this](const std::string& name) { return existing_table({{}, schema_, name}); };
  return layout;
}

std::int64_t SurveyedImport::last_number(const Table& table, const Column& column) {
  const Table* existing =
      existing_table({{}, table.name.schema, loader_.options().table.value_or(table.name.local)});
  Target& target = loader_.target();
  if (loader_.options().if_exists != IfExists::append || existing == nullptr ||
      !has_column(target, *existing, column.name))
    return 0;
  return target.greatest_number(existing->name, column.name);
}

void SurveyedImport::finish(Existence existence) {
  if (documents().empty()) return;
  document::LayoutOptions options = layout_options();
  layout_ = documents_.survey(options);
  const auto exists = [&](const Table& table) { return existing_table(table.name) != nullptr; };
  const bool creates_tables = !options.is_appending || !std::ranges::all_of(layout_.object.tables, exists);
  if (layout_.has_unchecked_keys && creates_tables && !store_and_check_keys()) {
    documents_.check_validity();
    options.trusts_keys = false;
    layout_ = documents_.layout(options);
    store_and_check_keys();
  }
  check_numbers(existence);
  if (options.is_appending && creates_tables) warn_of_new_tables();

  loader_.add_all(layout_.object, layout_.shape, existence);
  loader_.load([&](const BatchHandler& on_rows) {
    if (stored_) return load_stored_rows(on_rows);
    documents_.read_rows(layout_, on_rows, std::bind_front(&SurveyedImport::last_number, this));
  });
}

/// Made-up numbers must not meet those of an earlier import.
void SurveyedImport::check_numbers(Existence existence) {
  const ImportOptions& options = loader_.options();
  Target& target = loader_.target();
  const auto is_loaded = [&](const std::string& name) {
    return std::ranges::any_of(layout_.object.tables, [&](const Table& table) {
      return target.folded_name(table.name.local) == target.folded_name(name);
    });
  };
  for (const RowsPath& path : rows_paths(layout_.shape)) {
    if (!path.rows().number) continue;
    const Position position{.table = path.table().name.local};
    if (existence == Existence::unknown && options.if_exists == IfExists::append) {
      return warn(options.on_warning,
                  {"a script cannot know the numbers that the table has, so its rows are numbered from 1",
                   std::string(sqlstate::warning), position});
    }
    if (options.if_exists != IfExists::replace) return;
    for (const std::string& child : target.tables_referring_to(path.table().name)) {
      if (is_loaded(child) || options.table) continue;
      throw Error(
          fmt::format(
              "its rows would get new numbers, but the table {} refers to the old ones; drop that first",
              quote_name(child)),
          sqlstate::integrity_violation, position);
    }
  }
}

/// Beside tables that exist, a new one may mean that an element repeats which did not before.
void SurveyedImport::warn_of_new_tables() {
  std::vector<std::string> names;
  for (const Table& table : layout_.object.tables) {
    if (existing_table(table.name) == nullptr) names.push_back(quote_name(table.name.local));
  }
  if (names.size() == layout_.object.tables.size()) return;
  warn(loader_.options().on_warning,
       {fmt::format("these tables are new: {}", fmt::join(names, ", ")), std::string(sqlstate::warning)});
}

/// A DataSet does not enforce all its relations, and compares strings more loosely than a database. So the
/// rows wait in a temporary file, while the keys that they break are left out. Returns false if one of those
/// is a unique key.
bool SurveyedImport::store_and_check_keys() {
  stored_.emplace(layout_, [&](const document::Layout& layout, const BatchHandler& on_rows) {
    documents_.read_rows(layout, on_rows, std::bind_front(&SurveyedImport::last_number, this));
  });
  std::vector<Table>& tables = layout_.object.tables;
  const auto scan = [&](const Table& table, const RowVisitor& visit) {
    for_each_row(*stored_->open(table), table.columns.size(), visit);
  };
  ExportedRows checked{scan, [](const Table&, const Column&) { return false; }, {}};
  for (const Table& table : tables) {
    if (!layout_.unsure_tables.contains(&table)) checked.repeated.insert(&table);
  }
  const std::size_t key_count = count_unique_keys(tables);
  drop_broken_keys(tables, checked, {.invalid_chars = InvalidChars::escape});
  drop_references_without_keys(tables);
  return count_unique_keys(tables) == key_count;
}

void SurveyedImport::load_stored_rows(const BatchHandler& on_rows) const {
  for (const Table& table : layout_.object.tables) {
    const std::unique_ptr<RowReader> reader = stored_->open(table);
    RowBatch batch(table.columns.size());
    reader->read(batch);
    while (batch.row_count() > 0) {
      on_rows(table, batch);
      batch.clear();
      reader->read(batch);
    }
  }
}

}  // namespace sqlxml
