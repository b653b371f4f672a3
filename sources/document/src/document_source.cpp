#include "sources/document/internal/document_source.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/name_lookup.hpp"
#include "sources/internal/key_lists.hpp"
#include "sources/sqlite/internal/sqlite_error.hpp"
#include "sources/sqlite/internal/staging_database.hpp"

namespace sqlxml::document {
namespace {

class SpoolReader final : public RowReader {
 public:
  SpoolReader(const Spool& spool, Spool::Id id) : cursor_(spool, id) {}

  void read(RowBatch& batch) override {
    while (!batch.is_full() && cursor_.read(row_, batch))
      std::ranges::copy(row_, batch.add_null_row().begin());
  }

 private:
  Spool::Cursor cursor_;
  std::vector<Value> row_;
};

class DocumentSource final : public InternalSource {
 public:
  DocumentSource(Layout layout, RowPass read_rows, DiagnosticHandler on_warning)
      : layout_(std::move(layout)), read_rows_(std::move(read_rows)), on_warning_(std::move(on_warning)) {
    for (Table& table : layout_.object.tables) {
      table.name.catalog = layout_.object.catalog;
      for (ForeignKey& key : table.foreign_keys) key.parent.catalog = layout_.object.catalog;
      originals_[table.name] = &table;
    }
  }

  Catalog catalog() override {
    Catalog catalog{layout_.object.catalog, layout_.object.tables, {layout_.object.schema}};
    for (Table& table : catalog.tables) {
      table.unique_keys.clear();
      table.foreign_keys.clear();
    }
    return catalog;
  }

  Table describe_query(std::string_view sql) override {
    std::vector<sqlite::StagedTable> staged;
    const std::string upper_sql = to_upper(sql);
    for (const Table& table : layout_.object.tables) {
      if (sqlite::may_name(upper_sql, table.name.local))
        staged.push_back({table, [this, &table] { return read_rows(table); }});
    }
    try {
      return queries_.try_emplace(std::string(sql), sql, staged, on_warning_).first->second.describe();
    } catch (const sqlite::SqliteError& error) {
      if (error.diagnostic().sqlstate != sqlstate::syntax_or_access_error) throw;
      throw Error(
          fmt::format("{}; a query on a document is in SQLite's SQL, and `sqlxml shape` shows its tables",
                      error.diagnostic().message),
          sqlstate::syntax_or_access_error);
    }
  }

  void prepare(std::span<Table> tables) override {
    for (Table& table : tables) {
      if (table.kind == TableKind::query) queries_.at(table.query).inspect(table);
    }
  }

  void add_keys(std::span<Table> tables) override {
    const KeyCollector listed(tables);
    for (Table& table : tables) {
      const Table& original = *originals_.at(table.name);
      table.unique_keys = original.unique_keys;
      table.foreign_keys = original.foreign_keys;
      std::erase_if(table.foreign_keys,
                    [&](const ForeignKey& key) { return listed.find(key.parent) == nullptr; });
    }
  }

  /// No database has enforced the keys that a document declares.
  bool vouches_for_keys_on(const Table& /*table*/, const Column& /*column*/) const override { return false; }

  std::unique_ptr<RowReader> read_rows(const Table& table) override {
    if (table.kind == TableKind::query) return queries_.at(table.query).read_rows(table);
    if (!rows_) rows_.emplace(layout_, read_rows_);
    return rows_->open(*originals_.at(table.name));
  }

  bool write_own_template(Sink& sink) const override {
    if (layout_.object.tables.empty() || layout_.shape.roots.size() != 1)
      throw Error("a template needs tables and one kind of root element, and the document lacks that");
    const auto name_of = [](const Table& table) { return name_as_typed(table.name.local); };
    write_template(layout_.shape, {}, {.name_of = name_of, .has_keys = true}, sink);
    return true;
  }

 private:
  Layout layout_;
  RowPass read_rows_;
  DiagnosticHandler on_warning_;
  std::map<QualifiedName, const Table*> originals_;
  std::optional<StoredRows> rows_;
  std::map<std::string, sqlite::StagedQuery> queries_;  ///< By their SQL.
};

}  // namespace

StoredRows::StoredRows(const Layout& layout, const RowPass& read_rows) {
  for (const Table& table : layout.object.tables) ids_[&table] = spool_.add_table();
  read_rows(layout, [&](const Table& table, const RowBatch& batch) {
    const Spool::Id id = ids_.at(&table);
    for (std::size_t i = 0; i < batch.row_count(); ++i) spool_.append(id, batch.row(i));
  });
}

std::unique_ptr<RowReader> StoredRows::open(const Table& table) const {
  return std::make_unique<SpoolReader>(spool_, ids_.at(&table));
}

std::unique_ptr<Source> make_source(Layout layout, RowPass read_rows, DiagnosticHandler on_warning) {
  return std::make_unique<DocumentSource>(std::move(layout), std::move(read_rows), std::move(on_warning));
}

}  // namespace sqlxml::document
