#include <set>

#include <fmt/format.h>

#include "base/src/ascii.hpp"
#include "base/src/messages.hpp"
#include "mapping/src/cast.hpp"
#include "mapping/src/layout.hpp"
#include "sources/dialects/src/mysql_types.hpp"
#include "sources/odbc/src/cursor.hpp"
#include "sources/odbc/src/sources.hpp"
#include "sources/src/key_lists.hpp"

namespace sqlxml::odbc {
namespace {

/// With a current database, only that; otherwise all but the server's own.
std::string in_scope(std::string_view query) {
  return fmt::format(fmt::runtime(query),
                     "(table_schema = database() OR (database() IS NULL AND table_schema NOT IN "
                     "('mysql', 'sys', 'information_schema', 'performance_schema')))");
}

constexpr std::string_view mysql_tables_sql =
    "SELECT table_schema, table_name, table_type, engine FROM information_schema.tables WHERE {} AND "
    "table_type <> 'SEQUENCE'";

constexpr std::string_view mysql_columns_sql = R"(
  SELECT table_schema, table_name, column_name, column_type, is_nullable FROM information_schema.columns
  WHERE {} AND privileges LIKE '%select%' ORDER BY ordinal_position)";

constexpr std::string_view mysql_keys_sql = R"(
  SELECT table_schema, table_name, constraint_name, column_name, referenced_table_schema, referenced_table_name,
         referenced_column_name
  FROM information_schema.key_column_usage WHERE {} ORDER BY ordinal_position)";

std::string backquoted(std::string_view name) { return enclose(name, '`'); }

std::string mysql_table_sql(const Table& table) {
  return backquoted(table.name.schema) + "." + backquoted(table.name.local);
}

std::string mysql_select_sql(const Table& table) {
  if (table.kind == TableKind::query) return table.query;
  std::vector<std::string> columns;
  for (const Column& column : table.columns) {
    const auto* bits = stored_type(column).as<BitStringType>();
    std::string name = backquoted(column.name);
    // The server spells a date faster than the driver does.
    if (stored_type(column).is<DateType, TimestampType>()) name = fmt::format("CONCAT({})", name);
    columns.push_back(bits == nullptr ? name : fmt::format("LPAD(BIN({}), {}, '0')", name, *bits->length));
  }
  return fmt::format("SELECT {} FROM {}", fmt::join(columns, ", "), mysql_table_sql(table));
}

/// MariaDB's driver holds a whole result in memory, so a table is read in pages, all from one snapshot.
/// With a primary key of integers, each page starts after the last key. Otherwise the server has to skip
/// the rows before it, which makes the time grow with the square of the table.
class PagedReader final : public RowReader {
 public:
  PagedReader(const Connection& connection, const Table& table, std::vector<Transfer> transfers,
              std::vector<std::size_t> key)
      : connection_(connection),
        table_(table),
        transfers_(std::move(transfers)),
        key_(std::move(key)),
        last_key_(key_.size()) {}

  void read(RowBatch& batch) override {
    while (batch.row_count() == 0 && !has_ended_) {
      if (!page_) page_.emplace(connection_, page_sql(), transfers_);
      page_->read(batch);
      if (batch.row_count() > 0) return note(batch);
      end_page();
    }
  }

 private:
  static constexpr std::uint64_t page_bytes = std::uint64_t{24} << 20U;
  static constexpr std::uint64_t bytes_per_value = 8;
  static constexpr std::uint64_t page_growth = 32;

  std::string page_sql() const {
    const std::string select = mysql_select_sql(table_);
    if (key_.empty())
      return fmt::format("{} USE INDEX () LIMIT {} OFFSET {}", select, page_size_, rows_before_page_);
    std::vector<std::string> names;
    std::vector<std::string> later;  // Spelt out, since the server uses no index to compare rows.
    std::string same_so_far;
    for (std::size_t i = 0; i < key_.size(); ++i) {
      names.push_back(backquoted(table_.columns[key_[i]].name));
      later.push_back(fmt::format("{}{} > {}", same_so_far, names[i], last_key_[i]));
      same_so_far += fmt::format("{} = {} AND ", names[i], last_key_[i]);
    }
    const std::string where =
        rows_before_page_ == 0 ? "" : fmt::format(" WHERE {}", fmt::join(later, " OR "));
    return fmt::format("{}{} ORDER BY {} LIMIT {}", select, where, fmt::join(names, ", "), page_size_);
  }

  void note(const RowBatch& batch) {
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
    rows_in_page_ = bytes_in_page_ = 0;
  }

  const Connection& connection_;
  const Table& table_;
  std::vector<Transfer> transfers_;
  std::vector<std::size_t> key_;
  std::vector<std::string> last_key_;
  std::optional<Cursor> page_;
  std::uint64_t page_size_ = 8;
  std::uint64_t rows_before_page_ = 0;
  std::uint64_t rows_in_page_ = 0;
  std::uint64_t bytes_in_page_ = 0;
  bool has_ended_ = false;
};

class MySqlSource final : public Source {
 public:
  explicit MySqlSource(std::unique_ptr<Connection> connection)
      : connection_(std::move(connection)),
        is_mariadb_driver_(contains(connection_->info(SQL_DRIVER_NAME), "maodbc")) {
    for (const char* sql :
         {"SET time_zone = '+00:00', sql_select_limit = 18446744073709551615, net_write_timeout = 86400",
          "SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY",
          "START TRANSACTION WITH CONSISTENT SNAPSHOT"}) {
      connection_->query(sql);
    }
    const TextRow session =
        connection_->query("SELECT coalesce(database(), 'def'), @@character_set_results").at(0);
    name_ = session[0];
    if (is_mariadb_driver_ && session[1] == "utf8mb4") encoding_ = TextEncoding::utf8;
  }

  Catalog catalog() override {
    Catalog catalog{.name = name_};
    for (const TextRow& row : connection_->query(in_scope(mysql_tables_sql))) {
      catalog.tables.push_back({.name = {name_, row[0], row[1]},
                                .kind = row[2] == "VIEW" ? TableKind::view : TableKind::base_table});
      // Without a snapshot, a writer could move rows between pages.
      if (row[3] == "InnoDB" && is_mariadb_driver_) paged_tables_.insert(catalog.tables.back().name);
    }
    const KeyCollector index(catalog.tables);
    for (const TextRow& row : connection_->query(in_scope(mysql_columns_sql))) {
      Table* table = index.find({name_, row[0], row[1]});
      if (table == nullptr) continue;
      add_column(*table, row[2], mysql_type(row[3]), row[3],
                 row[4] == "NO" ? Nullability::not_null : Nullability::nullable);
    }
    return catalog;
  }

  Table describe_query(std::string_view sql) override {
    std::vector<ColumnDescription> columns = Statement(*connection_).describe(std::string(sql));
    for (ColumnDescription& column : columns) {
      // The driver calls an ENUM a CHAR and a BIT(n) a BINARY, and its lengths for expressions are guesses.
      if (column.type_code == SQL_CHAR || column.type_code == SQL_WCHAR) column.type_code = SQL_WVARCHAR;
      if (column.type_code == SQL_BINARY) column.type_code = SQL_VARBINARY;
      if (column.type_code == SQL_VARCHAR || column.type_code == SQL_WVARCHAR ||
          column.type_code == SQL_VARBINARY)
        column.size = 0;
    }
    return described_query(sql, columns);
  }

  void add_keys(std::span<Table> tables) override {
    KeyCollector keys(tables);
    for (const TextRow& row : key_rows()) {
      const QualifiedName table{name_, row[0], row[1]};
      if (row[5].empty()) {
        keys.add_unique_column(table, row[2], row[2] == "PRIMARY", row[3]);
      } else {
        keys.add_foreign_column(table, row[2], row[3], {name_, row[4], row[5]}, row[6]);
      }
    }
    settle_keys(tables, orphan_query(*connection_, {'`', mysql_table_sql, "CAST({} AS BINARY)"}));
  }

  std::unique_ptr<RowReader> read_rows(const Table& table) override {
    std::vector<Transfer> transfers = transfers_for(table, encoding_);
    if (paged_tables_.contains(table.name))
      return std::make_unique<PagedReader>(*connection_, table, transfers, integer_key_of(table));
    return std::make_unique<Cursor>(*connection_, mysql_select_sql(table), transfers);
  }

 private:
  const std::vector<TextRow>& key_rows() {
    if (!key_rows_) key_rows_ = connection_->query(in_scope(mysql_keys_sql));
    return *key_rows_;
  }

  /// The places of the primary key's columns, if they are all visible integers.
  std::vector<std::size_t> integer_key_of(const Table& table) {
    std::vector<std::size_t> key;
    for (const TextRow& row : key_rows()) {
      if (row[2] != "PRIMARY" || row[1] != table.name.local || row[0] != table.name.schema) continue;
      const Column* column = find_column(table, row[3]);
      if (column == nullptr || column->replaced_type || !column->type.is<IntegerType>()) return {};
      key.push_back(static_cast<std::size_t>(column - table.columns.data()));
    }
    return key;
  }

  std::unique_ptr<Connection> connection_;
  bool is_mariadb_driver_;
  std::string name_;
  TextEncoding encoding_ = TextEncoding::wide;
  std::set<QualifiedName> paged_tables_;
  std::optional<std::vector<TextRow>> key_rows_;
};

}  // namespace

std::unique_ptr<Source> make_mysql_source(std::unique_ptr<Connection> connection) {
  return std::make_unique<MySqlSource>(std::move(connection));
}

}  // namespace sqlxml::odbc
