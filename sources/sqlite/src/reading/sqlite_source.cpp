// The Source for an SQLite database file.

#include <algorithm>
#include <type_traits>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/dialects/internal/sqlite_inspection.hpp"
#include "sources/internal/internal_source.hpp"
#include "sources/internal/source_messages.hpp"
#include "sources/internal/stored_values.hpp"
#include "sources/sqlite/src/reading/catalog_reader.hpp"
#include "sources/sqlite/src/reading/declaration_scan.hpp"
#include "sources/sqlite/src/reading/declared_keys.hpp"
#include "sources/sqlite/src/reading/row_readers.hpp"
#include "sources/sqlite/src/table_info.hpp"
#include "sqlxml/sources/sqlite.hpp"

namespace sqlxml::sqlite {
namespace {

class SqliteSource final : public InternalSource {
 public:
  template <class Origin>
  SqliteSource(Origin& origin, SqliteOptions options) : database_(origin), options_(std::move(options)) {
    if (options_.catalog_name.empty()) options_.catalog_name = std::filesystem::path(database_.name()).stem();
    if (std::is_same_v<Origin, ByteSource> && database_.is_in_wal_mode()) {
      warn(options_.on_warning, {"the database is in WAL mode, and a stream lacks whatever is committed "
                                 "only in its -wal file; give the path of the database instead",
                                 std::string(sqlstate::warning),
                                 {.file = database_.name()}});
    }
  }

  Catalog catalog() override {
    return with_position({.file = database_.name()},
                         [&] { return read_catalog(database_, options_.catalog_name); });
  }

  Table describe_query(std::string_view sql) override {
    std::optional<Table> table =
        with_position(position_of({.kind = TableKind::query}), [&] { return query_table(database_, sql); });
    if (!table) throw not_a_query();
    return std::move(*table);
  }

  void prepare(std::span<Table> tables) override {
    const VirtualTables virtual_tables =
        with_position({.file = database_.name()}, [&] { return VirtualTables(database_); });
    for (Table& table : tables) {
      with_position(position_of(table),
                    [&] { keep_readable(database_, table, [&](Table& tried) { examine(tried); }); });
      const VirtualTable* definition = virtual_tables.find(table.name.local);
      if (definition != nullptr && definition->is_full_text()) keep_dates_as_text(table);
    }
    with_position({.file = database_.name()}, [&] { add_linking_rowids(virtual_tables, tables); });
  }

  void add_keys(std::span<Table> tables) override { unproven_ = keys_of(tables, ForeignKeys::proven); }
  void add_declared_keys(std::span<Table> tables) override { keys_of(tables, ForeignKeys::declared); }

  bool vouches_for_keys_on(const Table& table, const Column& column) const override {
    return !unproven_.contains({table.name.local, column.name});
  }

  std::unique_ptr<RowReader> read_rows(const Table& table) override {
    return read_whole(database_, table, plan_for(table));
  }

  std::unique_ptr<RowReader> choose_rows(const Table& table, const RowChoice& choice) override {
    return read_whole(database_, table, plan_for(table), choice);
  }

  void find_equal_keys(const JoinSide& left, const JoinSide& right, const KeyPairHandler& on_pair) override {
    query_equal_keys(*this, key_syntax(), left, right, on_pair);
  }

  void allow_jobs(std::size_t jobs) override { scanner_.allow_jobs(jobs); }

  bool postpone_inspection(InvalidValues invalid_values) override {
    if (options_.inspection == ValueInspection::off) return false;
    scanner_.start_postponing();
    postponed_check_ =
        invalid_values == InvalidValues::error ? TypeCheck::Scope::beyond_cast : TypeCheck::Scope::all_values;
    return true;
  }

  bool has_postponed_inspection() const override { return scanner_.has_postponed(); }
  PreparedTypes finish_inspection() override { return scanner_.finish(); }

  std::unique_ptr<TableParts> parts_of(const Table& table, const Shard& shard) override {
    std::unique_ptr<RowidRanges> ranges =
        with_position(position_of(table), [&] { return RowidRanges::of(pool_, table, shard); });
    return ranges ? read_in_parts(std::move(ranges), plan_for(table)) : nullptr;
  }

 private:
  ColumnSet keys_of(std::span<Table> tables, ForeignKeys wanted) const {
    return with_position({.file = database_.name()}, [&] { return read_keys(database_, tables, wanted); });
  }

  /// A full-text table indexes its text exactly as written, so text that looks like a date must not be
  /// reformatted.
  static void keep_dates_as_text(Table& table) {
    for (Column& column : table.columns) {
      if (!column.replaced_type && column.type.is<DateType, TimeType, TimestampType>())
        column.type = CharacterType{};
    }
  }

  /// Exports the rowids by which an exported index refers to the rows of a table.
  void add_linking_rowids(const VirtualTables& virtual_tables, std::span<Table> tables) const {
    std::vector<const VirtualTable*> indexes;
    for (const Table& table : tables) {
      const VirtualTable* index = virtual_tables.find(table.name.local);
      if (index != nullptr && !table.columns.empty()) indexes.push_back(index);
    }
    for (Table& table : tables) {
      const auto is_linked = [&](const VirtualTable* index) {
        return virtual_tables.is_linked_by_rowid(*index, table.name.local);
      };
      const bool is_ordinary = !table.columns.empty() && virtual_tables.find(table.name.local) == nullptr;
      if (is_ordinary && std::ranges::any_of(indexes, is_linked)) add_rowid_column(database_, table);
    }
  }

  /// Inspects the values. Without inspection, it still reads through any table that SQLite computes. Such a
  /// table can fail at any row, and it can be left out only before the document starts.
  void examine(Table& table) {
    const bool inspects =
        options_.inspection == ValueInspection::on &&
        std::ranges::any_of(table.columns, [](const Column& column) { return !column.replaced_type; });
    if (inspects) {
      inspect(table);
    } else if (needs_trial_run(table)) {
      Statement rows(database_, select_sql(table));
      while (rows.step()) continue;
    }
  }

  void inspect(Table& table) {
    if (scanner_.keeps_declared_types(table)) return;
    const ReadPlan plan{position_of(table)};
    const Statement described(database_, select_sql(table));
    inspect_columns(
        table, [&](std::size_t column) { return described.declared_type(column); },
        [&] { return read_whole(database_, table, plan); });
  }

  /// A table that the user named needs no trial, since its failure ends the export in any case.
  bool needs_trial_run(const Table& table) {
    if (table.is_named) return false;
    return table.kind != TableKind::base_table || pool_.is_virtual(table.name.local) ||
           has_computed_column(database_, table.name.local);
  }

  ReadPlan plan_for(const Table& table) const {
    ReadPlan plan{position_of(table)};
    if (scanner_.has_postponed(table)) plan.check = postponed_check_;
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
      const Column& column = table.columns[i];
      const bool may_be_widened = options_.inspection == ValueInspection::on && column.type.is<BinaryType>();
      if (may_be_widened || is_given_bytes(column)) plan.byte_columns.push_back(i);
    }
    return plan;
  }

  Position position_of(const Table& table) const {
    return {.file = database_.name(), .table = table_label(table)};
  }

  Database database_;
  SqliteOptions options_;
  ConnectionPool pool_{database_};
  DeclarationScanner scanner_{pool_};
  TypeCheck::Scope postponed_check_ = TypeCheck::Scope::all_values;
  ColumnSet unproven_;
};

}  // namespace
}  // namespace sqlxml::sqlite

std::unique_ptr<sqlxml::Source> sqlxml::open_sqlite(const std::filesystem::path& path,
                                                    const SqliteOptions& options) {
  return std::make_unique<sqlite::SqliteSource>(path, options);
}

std::unique_ptr<sqlxml::Source> sqlxml::open_sqlite(ByteSource& stream, const SqliteOptions& options) {
  return std::make_unique<sqlite::SqliteSource>(stream, options);
}
