// The statements that select a table's rows from MariaDB or MySQL, whole or in pages.

#include "sources/odbc/src/reading/mysql_readers.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "mapping/internal/cast.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/dialects/internal/mysql_source.hpp"
#include "sources/dialects/internal/mysql_sql.hpp"
#include "sources/internal/stored_values.hpp"
#include "sources/odbc/src/reading/cursor.hpp"

namespace sqlxml::odbc {
namespace {

std::string mysql_select_item(const Column& column) {
  const SqlType& type = stored_type(column);
  std::string name = backquoted(column.name);
  if (needs_stored_bytes(column)) return fmt::format("CAST({} AS BINARY)", name);
  // The server turns text that it cannot decode into '?'. It warns of that only for an explicit CONVERT.
  if (type.is<CharacterType>()) return fmt::format("CONVERT({} USING utf8mb4)", name);
  // The server formats a date faster than the driver does.
  if (type.is<DateType, TimestampType>()) return fmt::format("CONCAT({})", name);
  // The text protocol sends only six digits of a FLOAT, but all the digits of a DOUBLE. Multiplying makes it
  // a DOUBLE.
  if (type.is<FloatType>()) return name + " * 1e0";
  if (const auto* bits = type.as<BitStringType>())
    return fmt::format("LPAD(BIN({}), {}, '0')", name, *bits->length);
  return name;
}

std::string mysql_select_sql(const Table& table) {
  if (table.kind == TableKind::query) return table.query;
  std::vector<std::string> items;
  for (const Column& column : table.columns) items.push_back(mysql_select_item(column));
  return fmt::format("SELECT {} FROM {}", fmt::join(items, ", "), mysql_table_sql(table));
}

/// Reads the rows of one statement. After the last row, it checks the server's warnings for lost rows or
/// values.
class CheckedCursor final : public RowReader {
 public:
  CheckedCursor(MySqlLink link, const Table& table, const RowChoice& choice, const std::string& sql)
      : session_(link.session), label_(table_label(table)) {
    session_.switch_to(author_of(table, choice));
    cursor_.emplace(link.connection, sql, transfers_for(table, link.connection.value_encoding()));
  }

  void read(RowBatch& batch) override {
    if (!cursor_) return;
    cursor_->read(batch);
    if (batch.row_count() > 0) return;
    cursor_.reset();
    session_.check_last_statement(label_);
  }

 private:
  MySqlSession& session_;
  std::string label_;
  std::optional<Cursor> cursor_;
};

/// MariaDB's driver holds a whole result in memory, so a table is read in pages, all from one snapshot.
/// With a primary key of integers, each page starts after the last key. Otherwise the server has to skip
/// the rows before it, which makes the time grow with the square of the table.
class PagedReader final : public RowReader {
 public:
  PagedReader(MySqlLink link, const Table& table, RowChoice choice, std::vector<std::size_t> key)
      : link_(link),
        table_(table),
        choice_(std::move(choice)),
        key_(std::move(key)),
        last_key_(key_.size()) {}

  void read(RowBatch& batch) override {
    while (batch.row_count() == 0 && !has_ended_) {
      if (!page_) page_.emplace(link_, table_, choice_, page_sql());
      page_->read(batch);
      if (batch.row_count() > 0) {
        count_batch(batch);
      } else {
        end_page();
      }
    }
  }

 private:
  static constexpr std::uint64_t page_bytes = std::uint64_t{24} << 20U;
  static constexpr std::uint64_t bytes_per_value = 8;
  static constexpr std::uint64_t page_growth = 32;

  std::string page_sql() const {
    const std::string select = mysql_select_sql(table_);
    if (key_.empty())
      return fmt::format("{} USE INDEX (){} LIMIT {} OFFSET {}", select, choice_sql(choice_, '`'), page_size_,
                         rows_before_page_);
    std::vector<std::string> names;
    // The comparison with the last key is written column by column, since the server uses no index for
    // `(a, b) > (x, y)`.
    std::vector<std::string> later;
    std::string same_so_far;
    for (std::size_t i = 0; i < key_.size(); ++i) {
      names.push_back(backquoted(table_.columns[key_[i]].name));
      later.push_back(fmt::format("{}{} > {}", same_so_far, names[i], last_key_[i]));
      same_so_far += fmt::format("{} = {} AND ", names[i], last_key_[i]);
    }
    std::string where = choice_sql({choice_.where});
    if (rows_before_page_ > 0)
      where += fmt::format("{} ({})", where.empty() ? " WHERE" : " AND", fmt::join(later, " OR "));
    return fmt::format("{}{} ORDER BY {} LIMIT {}", select, where, fmt::join(names, ", "), page_size_);
  }

  void count_batch(const RowBatch& batch) {
    rows_in_page_ += batch.row_count();
    bytes_in_page_ += batch.kept_bytes() + batch.row_count() * batch.column_count() * bytes_per_value;
    std::string scratch;
    for (std::size_t i = 0; i < key_.size(); ++i)
      last_key_[i] = text_of(batch.row(batch.row_count() - 1)[key_[i]], scratch).value();
  }

  void end_page() {
    page_.reset();
    has_ended_ = rows_in_page_ < page_size_;
    if (has_ended_) return;
    rows_before_page_ += rows_in_page_;
    page_size_ =
        std::clamp<std::uint64_t>(page_bytes * rows_in_page_ / bytes_in_page_, 1, page_growth * page_size_);
    rows_in_page_ = 0;
    bytes_in_page_ = 0;
  }

  MySqlLink link_;
  const Table& table_;
  RowChoice choice_;
  std::vector<std::size_t> key_;
  std::vector<std::string> last_key_;
  std::optional<CheckedCursor> page_;
  std::uint64_t page_size_ = 8;
  std::uint64_t rows_before_page_ = 0;
  std::uint64_t rows_in_page_ = 0;
  std::uint64_t bytes_in_page_ = 0;
  bool has_ended_ = false;
};

/// The positions of a key's columns in the table. The list is empty unless they are all exported as integers.
std::vector<std::size_t> places_of_integer_key(const Table& table, std::span<const std::string> key) {
  std::vector<std::size_t> places;
  for (const std::string& name : key) {
    const Column* column = find_column(table, name);
    if (column == nullptr || column->replaced_type || !column->type.is<IntegerType>()) return {};
    places.push_back(static_cast<std::size_t>(column - table.columns.data()));
  }
  return places;
}

}  // namespace

std::unique_ptr<RowReader> read_mysql_whole(MySqlLink link, const Table& table, const RowChoice& choice) {
  return std::make_unique<CheckedCursor>(link, table, choice,
                                         mysql_select_sql(table) + choice_sql(choice, '`'));
}

std::unique_ptr<RowReader> read_mysql_pages(MySqlLink link, const Table& table, const RowChoice& choice,
                                            std::span<const std::string> primary_key) {
  // Pages fit together only if no two rows are tied in their order.
  if (choice.is_trial || (!choice.order.empty() && primary_key.empty()))
    return read_mysql_whole(link, table, choice);
  RowChoice paged = choice;
  // InnoDB scans a table in the order of its primary key, which is the only order by columns that is asked
  // for.
  paged.order_columns.clear();
  if (choice.order.empty())
    return std::make_unique<PagedReader>(link, table, paged, places_of_integer_key(table, primary_key));
  for (const std::string& name : primary_key) paged.order += "\n, " + backquoted(name);
  return std::make_unique<PagedReader>(link, table, paged, std::vector<std::size_t>());
}

}  // namespace sqlxml::odbc
