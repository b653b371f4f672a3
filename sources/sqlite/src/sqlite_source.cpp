#include <algorithm>

#include <fmt/format.h>

#include "base/src/bytes.hpp"
#include "base/src/messages.hpp"
#include "base/src/sqlstate.hpp"
#include "mapping/src/cast.hpp"
#include "mapping/src/layout.hpp"
#include "sources/sqlite/src/column_inspection.hpp"
#include "sources/sqlite/src/database.hpp"
#include "sources/sqlite/src/declared_type.hpp"
#include "sqlxml/sources/sqlite.hpp"

namespace sqlxml::sqlite {
namespace {

// Shadow tables are the insides of a virtual table, which is listed itself.
constexpr std::string_view list_tables_sql = R"(
  SELECT name, type = 'view' FROM pragma_table_list
  WHERE schema = 'main' AND type <> 'shadow' AND name NOT LIKE 'sqlite\_%' ESCAPE '\')";

// A primary key without an index of its own is the rowid, and so is never null.
constexpr std::string_view list_columns_sql = R"(
  SELECT name, type,
         "notnull" OR (pk > 0 AND NOT EXISTS (SELECT 1 FROM pragma_index_list(?1, 'main') WHERE origin = 'pk'))
  FROM pragma_table_xinfo(?1, 'main') WHERE hidden <> 1 ORDER BY cid)";

std::string select_sql(const Table& table) {
  if (table.kind == TableKind::query) return table.query;
  const std::string name = enclose(table.name.local, '"');
  std::vector<std::string> columns;
  for (const Column& column : table.columns) columns.push_back(name + "." + enclose(column.name, '"'));
  // NOT INDEXED keeps the rows in the table's own order.
  return fmt::format("SELECT {} FROM main.{}{}", fmt::join(columns, ", "), name,
                     table.kind == TableKind::view ? "" : " NOT INDEXED");
}

SqlType type_or_text(std::string_view declaration) {
  return declared_type(declaration).value_or(CharacterType{});
}

class Reader final : public RowReader {
 public:
  Reader(const Database& database, const Table& table, SqliteTypes types, Position position)
      : statement_(database, select_sql(table)), position_(std::move(position)) {
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
      const SqlType& type = table.columns[i].type;
      const auto* text = type.as<CharacterType>();
      const bool is_trusted =
          types == SqliteTypes::declared && type == declared_type(statement_.declared_type(i));
      if ((type.as<BinaryType>() != nullptr && !is_trusted) ||
          (text != nullptr && !text->character_set.empty())) {
        byte_columns_.push_back(i);
      }
    }
  }

  void read(RowBatch& batch) override {
    with_position(position_, [&] {
      while (!batch.is_full() && statement_.step()) read_row(batch);
    });
  }

 private:
  void read_row(RowBatch& batch) {
    const std::span<Value> row = batch.add_null_row();
    for (std::size_t i = 0; i < row.size(); ++i) row[i] = batch.keep(statement_.value(i));
    for (const std::size_t i : byte_columns_) {
      if (const auto text = text_of(row[i], scratch_)) row[i] = as_octets(batch.keep_text(*text));
    }
  }

  Statement statement_;
  Position position_;
  /// Columns whose text counts as bytes: those that became binary, or were given a character set.
  std::vector<std::size_t> byte_columns_;
  std::string scratch_;
};

class SqliteSource final : public Source {
 public:
  SqliteSource(const std::filesystem::path& path, SqliteOptions options)
      : database_(path), options_(std::move(options)) {
    if (options_.catalog_name.empty()) options_.catalog_name = path == "-" ? "stdin" : path.stem();
  }

  Catalog catalog() override {
    Catalog catalog{.name = options_.catalog_name};
    with_position({.file = database_.name()}, [&] {
      for (Statement tables(database_, list_tables_sql); tables.step();) {
        catalog.tables.push_back({.name = {catalog.name, "main", tables.text(0)},
                                  .kind = tables.integer(1) != 0 ? TableKind::view : TableKind::base_table});
      }
      for (Table& table : catalog.tables) describe_columns(table);
    });
    return catalog;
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

  void refine_types(Table& table, std::span<const std::size_t> columns) override {
    if (options_.types == SqliteTypes::declared || columns.empty()) return;
    with_position(position_of(table), [&] { inspect(table, columns); });
  }

  std::unique_ptr<RowReader> read_rows(const Table& table) override {
    return with_position(position_of(table), [&] {
      return std::make_unique<Reader>(database_, table, options_.types, position_of(table));
    });
  }

 private:
  Position position_of(const Table& table) const {
    return {.file = database_.name(), .table = table_label(table)};
  }

  void describe_columns(Table& table) const {
    try {
      Statement columns(database_, list_columns_sql);
      columns.bind(1, table.name.local);
      while (columns.step()) {
        const bool is_not_null = columns.integer(2) != 0 && table.kind == TableKind::base_table;
        table.columns.push_back({columns.text(0), type_or_text(columns.text(1)),
                                 is_not_null ? Nullability::not_null : Nullability::nullable});
      }
      [[maybe_unused]] const Statement compiles(database_, select_sql(table));
    } catch (const Error& error) {
      // Such as a view of a table that is gone, or a virtual table whose module is not loaded.
      if (error.diagnostic().sqlstate != sqlstate::syntax_or_access_error) throw;
      table.columns.clear();
      table.warnings.push_back(
          {"SQLite cannot read it (" + error.diagnostic().message + "), so it is left out",
           std::string(sqlstate::column_cannot_be_mapped),
           {.table = table_label(table)}});
    }
  }

  void inspect(Table& table, std::span<const std::size_t> columns) const {
    std::vector<ColumnInspection> inspections;
    for (bool needs_pass = true; needs_pass;) {
      Statement rows(database_, select_sql(table));
      while (inspections.size() < columns.size())
        inspections.emplace_back(rows.declared_type(columns[inspections.size()]));
      for (std::uint64_t row = 1; rows.step(); ++row) {
        for (std::size_t i = 0; i < columns.size(); ++i) inspections[i].observe(rows.value(columns[i]), row);
      }
      needs_pass = std::ranges::count_if(inspections, &ColumnInspection::end_pass) > 0;
    }
    for (std::size_t i = 0; i < columns.size(); ++i) inspections[i].settle(table, columns[i]);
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
