// What SQLite needs beyond ODBC's own functions.

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/dialects/internal/sqlite_inspection.hpp"
#include "sources/odbc/src/reading/product.hpp"
#include "sources/odbc/src/statement.hpp"

namespace sqlxml::odbc {
namespace {

class SqliteProduct final : public Product {
 public:
  using Product::Product;

  /// SQLColumns omits generated columns, and SQLDescribeCol truncates a name that has a period, so SQLite is
  /// asked directly.
  std::vector<std::string> column_names(const RelationName& relation) override {
    return query_names(fmt::format("SELECT name FROM pragma_table_xinfo({}) WHERE hidden <> 1",
                                   enclose(relation.name, '\'')));
  }

  bool lists_every_column() const override { return true; }

  /// SQLStatistics marks neither a partial index nor an expression.
  std::vector<ListedIndex> unique_indexes(const RelationName& table) override {
    std::vector<ListedIndex> indexes;
    for (const std::string& name : query_names(fmt::format(whole_indexes_sql, enclose(table.name, '\'')))) {
      indexes.push_back(
          {name, query_names(fmt::format("SELECT name FROM pragma_index_info({}) ORDER BY seqno",
                                         enclose(name, '\'')))});
    }
    return indexes;
  }

  /// SQLForeignKeys misses a key that names no parent column, and gives names in the letter case of the
  /// REFERENCES clause.
  std::vector<ListedForeignKey> foreign_keys(const RelationName& table) override {
    std::vector<ListedForeignKey> keys;
    for (const TextRow& row : connection().query(fmt::format(foreign_keys_sql, enclose(table.name, '\'')))) {
      if (row.integer("ordinal") == 0) keys.push_back({.parent = {"", row.text("parent_table")}});
      keys.back().columns.push_back(row.text("child_column"));
      keys.back().parent_columns.push_back(row.text("parent_column"));
    }
    return keys;
  }

  /// The driver takes a NUMERIC for a double, and a DECIMAL for text with no room for the point.
  void correct_description(ColumnDescription& column) const override {
    const std::string type = to_upper(column.type_name);
    if (!type.starts_with("DECIMAL") && !type.starts_with("NUMERIC")) return;
    column.type_code = type.starts_with("DECIMAL") ? SQL_DECIMAL : SQL_NUMERIC;
    column.size = 0;
  }

  /// The driver says that an INTEGER has 32 bits.
  void refine_types(std::span<Table> tables) override {
    for (Table& table : tables) {
      for (Column& column : table.columns) {
        if (column.type == IntegerType{}) column.type = IntegerType{.bits = 64};
      }
    }
  }

  /// The driver reads a real number through SQLite's text of it, which has only 15 digits. So we select
  /// enough digits to get the same double back, and upper() turns Inf into XML Schema's INF. A decimal may
  /// also be stored as text, which must not be rounded, so a tag before the value says which it is.
  std::string select_item(const Column& column, const std::string& name) const override {
    const std::string digits = fmt::format("upper(printf('%!.20e', {}))", name);
    if (stored_type(column).is<DecimalType>())
      return fmt::format(
          "CASE typeof({0}) WHEN 'real' THEN '{1}' || {2} WHEN 'text' THEN '{3}' || {0} ELSE {0} END", name,
          real_tag, digits, text_tag);
    if (!stored_type(column).is<FloatType>()) return name;
    return fmt::format("CASE typeof({0}) WHEN 'real' THEN {1} ELSE {0} END", name, digits);
  }

  /// A query with real numbers becomes a subquery, so that `select_item` applies. SQLite keeps its order.
  std::string query_sql(const Table& query) override {
    const auto is_real = [](const Column& column) {
      return stored_type(column).is<FloatType, DecimalType>();
    };
    if (std::ranges::none_of(query.columns, is_real)) return query.query;
    std::vector<std::string> names;
    std::vector<std::string> items;
    for (const Column& column : query.columns) {
      names.push_back(fmt::format("c{}", names.size()));
      items.push_back(select_item(column, names.back()));
    }
    const std::string inner = query.query.substr(0, query.query.find_last_not_of("; \t\r\n") + 1);
    std::string sql = fmt::format("SELECT {} FROM (WITH [(query)]({}) AS ({}\n) SELECT * FROM [(query)])",
                                  fmt::join(items, ", "), fmt::join(names, ", "), inner);
    try {
      Statement(connection()).describe(sql);
      return sql;
    } catch (const DriverError& error) {
      if (is_transient(error)) throw;
      return query.query;  // A PRAGMA cannot be a subquery.
    }
  }

  /// The driver makes up the number of fraction digits of a time, so those columns are inspected as they are
  /// in a database file.
  void inspect(Table& table, Source& source) const override {
    const auto has_fraction = [](const Column& column) {
      return !column.replaced_type && column.type.is<TimeType, TimestampType>();
    };
    if (std::ranges::none_of(table.columns, has_fraction)) return;
    // Inspection skips a column that has a `replaced_type`, so all the other columns are given one.
    Table inspected = table;
    for (Column& column : inspected.columns) {
      if (!has_fraction(column)) column.replaced_type = stored_type(column);
    }
    sqlite::inspect_columns(
        inspected, [&](std::size_t column) { return to_sql(table.columns[column].type); },
        [&] { return source.read_rows(inspected); });
    for (std::size_t i = 0; i < table.columns.size(); ++i) table.columns[i].type = inspected.columns[i].type;
    table.warnings = inspected.warnings;
  }

  /// Fetches numbers as text. Any column can hold any value, and the driver would silently turn 1.5 into 1
  /// and 'abc' into a null.
  void correct_transfer(const Column& column, Transfer& transfer) const override {
    const SqlType& type = stored_type(column);
    transfer.is_tagged = type.is<DecimalType>();
    if (!type.is<IntegerType, FloatType, BooleanType>()) return;
    transfer.c_type = SQL_C_CHAR;
    transfer.max_bytes.reset();
    if (type.is<FloatType>() && transfer.conversion == Conversion::none)
      transfer.conversion = Conversion::parse_double;
  }

  bool gives_stored_bytes() const override { return true; }

  bool is_transient(const DriverError& error) const override {
    // SQLITE_BUSY, SQLITE_LOCKED, SQLITE_NOMEM, SQLITE_INTERRUPT and SQLITE_IOERR.
    constexpr std::array transient_codes{5, 6, 7, 9, 10};
    return error.is_transient() || has_item(transient_codes, error.native_code());
  }

 private:
  static constexpr std::string_view whole_indexes_sql = R"(SELECT i.name FROM pragma_index_list({}) i
    WHERE i."unique" AND NOT i.partial AND NOT EXISTS (SELECT 1 FROM pragma_index_info(i.name) WHERE cid < 0))";

  static constexpr std::string_view foreign_keys_sql = R"(
    SELECT k.seq AS ordinal, k."from" AS child_column, p.name AS parent_table, c.name AS parent_column
    FROM pragma_foreign_key_list({}) k JOIN sqlite_master p ON p.type = 'table' AND p.name = k."table" COLLATE NOCASE
    LEFT JOIN pragma_table_xinfo(p.name) c
      ON CASE WHEN k."to" IS NULL THEN c.pk = k.seq + 1 ELSE c.name = k."to" COLLATE NOCASE END
    ORDER BY k.id, k.seq)";

  std::vector<std::string> query_names(const std::string& sql) const {
    return single_column(connection().query(sql));
  }
};

}  // namespace

std::unique_ptr<Product> make_sqlite_product(Connection& connection) {
  return std::make_unique<SqliteProduct>(connection);
}

}  // namespace sqlxml::odbc
