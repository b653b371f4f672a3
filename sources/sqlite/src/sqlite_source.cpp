#include <algorithm>

#include "base/src/messages.hpp"
#include "mapping/src/layout.hpp"
#include "sources/dialects/src/source_messages.hpp"
#include "sources/dialects/src/sqlite_inspection.hpp"
#include "sources/sqlite/src/catalog_reader.hpp"
#include "sources/sqlite/src/database_file.hpp"
#include "sources/sqlite/src/declaration_scan.hpp"
#include "sources/sqlite/src/row_readers.hpp"
#include "sources/src/stored_values.hpp"
#include "sqlxml/sources/sqlite.hpp"

namespace sqlxml::sqlite {
namespace {

class SqliteSource final : public DivisibleSource {
 public:
  template <class Origin>
  SqliteSource(Origin& origin, SqliteOptions options) : database_(origin), options_(std::move(options)) {
    if (options_.catalog_name.empty()) options_.catalog_name = std::filesystem::path(database_.name()).stem();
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
    if (options_.inspection == ValueInspection::off) return;
    for (Table& table : tables) {
      if (with_position(position_of(table), [&] { return keeps_declared_types(lanes_, table, jobs_); }))
        continue;
      const ReadPlan plan{position_of(table)};
      const Statement described =
          with_position(plan.position, [&] { return Statement(database_, select_sql(table)); });
      inspect_columns(
          table, [&](std::size_t column) { return described.declared_type(column); },
          [&] { return read_whole(database_, table, plan); });
    }
  }

  void add_keys(std::span<Table> tables) override {
    with_position({.file = database_.name()}, [&] { read_keys(database_, tables); });
  }

  std::unique_ptr<RowReader> read_rows(const Table& table) override {
    return read_whole(database_, table, plan_for(table));
  }

  void allow_jobs(std::size_t jobs) override { jobs_ = jobs; }

  std::unique_ptr<TableParts> parts_of(const Table& table, const Shard& shard) override {
    std::unique_ptr<RowidRanges> ranges =
        with_position(position_of(table), [&] { return RowidRanges::of(lanes_, table, shard); });
    return ranges ? read_in_parts(std::move(ranges), plan_for(table)) : nullptr;
  }

 private:
  ReadPlan plan_for(const Table& table) const {
    ReadPlan plan{position_of(table)};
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
  Lanes lanes_{database_};
  std::size_t jobs_ = 1;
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

bool sqlxml::sqlite::is_database_file(const std::filesystem::path& path) {
  return Database::is_database(path);
}
