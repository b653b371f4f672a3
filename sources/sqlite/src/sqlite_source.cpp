#include <algorithm>

#include "base/src/messages.hpp"
#include "mapping/src/layout.hpp"
#include "sources/dialects/src/sqlite_inspection.hpp"
#include "sources/dialects/src/sqlite_types.hpp"
#include "sources/sqlite/src/catalog_reader.hpp"
#include "sources/sqlite/src/database.hpp"
#include "sources/src/stored_values.hpp"
#include "sqlxml/sources/sqlite.hpp"

namespace sqlxml::sqlite {
namespace {

class Reader final : public RowReader {
 public:
  Reader(const Database& database, const Table& table, Position position)
      : statement_(database, select_sql(table)), position_(std::move(position)) {}

  std::string declaration(std::size_t column) const { return statement_.declared_type(column); }

  /// Has the column's text and numbers delivered as bytes.
  void read_as_bytes(std::size_t column) { byte_columns_.push_back(column); }

  void read(RowBatch& batch) override {
    with_position(position_, [&] {
      while (!batch.is_full() && statement_.step()) read_row(batch);
    });
  }

 private:
  void read_row(RowBatch& batch) {
    const std::span<Value> row = batch.add_null_row();
    statement_.read_row(row);
    batch.keep(row);
    for (const std::size_t i : byte_columns_) make_bytes(row[i], batch, scratch_);
  }

  Statement statement_;
  Position position_;
  std::vector<std::size_t> byte_columns_;
  std::string scratch_;
};

class SqliteSource final : public Source {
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
    Table table{.kind = TableKind::query, .query = std::string(sql)};
    const Statement statement = with_position(position_of(table), [&] { return Statement(database_, sql); });
    if (!statement.is_query()) throw Error::usage("the query must return rows, and change nothing");
    for (std::size_t i = 0; i < statement.column_count(); ++i) {
      table.columns.push_back({statement.column_name(i), type_or_text(statement.declared_type(i))});
    }
    return table;
  }

  void prepare(std::span<Table> tables) override {
    if (options_.inspection == ValueInspection::off) return;
    for (Table& table : tables) {
      const std::unique_ptr<Reader> described = open_reader(table);
      inspect_columns(
          table, [&](std::size_t column) { return described->declaration(column); },
          [&] { return open_reader(table); });
    }
  }

  void add_keys(std::span<Table> tables) override {
    with_position({.file = database_.name()}, [&] { read_keys(database_, tables); });
  }

  std::unique_ptr<RowReader> read_rows(const Table& table) override {
    std::unique_ptr<Reader> reader = open_reader(table);
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
      const Column& column = table.columns[i];
      const bool may_be_widened = options_.inspection == ValueInspection::on && column.type.is<BinaryType>();
      if (may_be_widened || is_given_bytes(column)) reader->read_as_bytes(i);
    }
    return reader;
  }

 private:
  Position position_of(const Table& table) const {
    return {.file = database_.name(), .table = table_label(table)};
  }

  std::unique_ptr<Reader> open_reader(const Table& table) const {
    const Position position = position_of(table);
    return with_position(position, [&] { return std::make_unique<Reader>(database_, table, position); });
  }

  Database database_;
  SqliteOptions options_;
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

bool sqlxml::is_sqlite_database(const std::filesystem::path& path) {
  return sqlite::Database::is_database(path);
}
