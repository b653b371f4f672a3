// The source for Microsoft Access files, through the driver of MDB Tools.
//
// That driver follows little of ODBC. It describes a statement only after running it. Its type codes, scales
// and nullability are wrong. It writes 32-bit lengths for bound columns, and it returns a number in the
// column's own C type whatever is asked for. So this source maps types by their names, and binds no column.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/tables.hpp"
#include "mapping/internal/type_facts.hpp"
#include "sources/internal/source_messages.hpp"
#include "sources/internal/type_rules.hpp"
#include "sources/odbc/src/reading/catalog_functions.hpp"
#include "sources/odbc/src/reading/cursor.hpp"
#include "sources/odbc/src/reading/sources.hpp"

namespace sqlxml::odbc {
namespace {

// DATETIME is always a timestamp, since a date that Access shows without its time may still have one. BINARY
// has no rule, because the driver truncates such a value at its first zero byte.
constexpr auto access_rules = std::to_array<TypeRule>({
    {"BOOL", "BOOLEAN"},
    {"BYTE", "TINYINT UNSIGNED"},
    {"INT", "SMALLINT"},
    {"LONGINT|COMPLEX", "INTEGER"},
    {"MONEY", "DECIMAL(19,4)"},
    {"NUMERIC", "NUMERIC"},
    {"FLOAT", "REAL"},
    {"DOUBLE", "DOUBLE PRECISION"},
    {"DATETIME", "TIMESTAMP(0)"},
    {"TEXT", "VARCHAR", "VARCHAR($)"},
    {"MEMO", "CLOB"},
    {"OLE", "BLOB"},
    {"REPID", "UUID"},
});

constexpr std::uint64_t max_access_text_length = 255;

/// The driver silently truncates a longer statement.
constexpr std::size_t max_access_statement_bytes = 4095;

/// The driver truncates text to the whole characters that fit in 16,383 bytes, so text of this size may be
/// incomplete.
constexpr std::size_t cut_memo_bytes = 16'380;

/// What the driver gives for a date that it cannot convert.
constexpr std::string_view lost_access_date = "1900-01-00 00:00:00";

const std::string& checked_for_length(const std::string& sql) {
  if (sql.size() > max_access_statement_bytes)
    throw Error(fmt::format("the driver of MDB Tools takes no statement of over {} bytes",
                            max_access_statement_bytes));
  return sql;
}

std::optional<SqlType> access_type(const ColumnDescription& column) {
  // The driver gives the size in bytes. A character takes one or two, depending on the file's version, so
  // this is an upper bound.
  const std::uint64_t length = std::clamp<std::uint64_t>(column.size, 1, max_access_text_length);
  return apply_type_rules(access_rules, {column.type_name, std::to_string(length)});
}

bool is_short_access_text(const SqlType& type) {
  const auto* text = type.as<CharacterType>();
  return text != nullptr && text->form == StringForm::varying;
}

std::string lacks_type(const ColumnDescription& column) {
  return fmt::format("the driver of MDB Tools cannot read {}",
                     column.type_name.empty() ? "its type" : "the type " + column.type_name);
}

void add_access_column(Table& table, const ColumnDescription& column, const SqlType& type) {
  table.columns.push_back({column.name, type});
  if (column.type_name == "COMPLEX") {
    warn_about(
        table,
        "the driver of MDB Tools cannot read attachments or multiple values, so only the number that refers "
        "to them is exported",
        column.name);
  }
}

Transfer access_transfer(const Column& column) {
  const SqlType& type = stored_type(column);
  Transfer transfer{SQL_C_CHAR};
  if (const auto* number = type.as<FloatType>())
    transfer.c_type = is_single_precision(*number) ? SQL_C_FLOAT : SQL_C_DOUBLE;
  if (type.is<BinaryType>()) transfer.c_type = SQL_C_BINARY;
  if (column.type.is<BinaryType>()) transfer.conversion = Conversion::to_bytes;
  return transfer;
}

/// Reads rows, and throws for text that the driver may have truncated.
class AccessReader final : public RowReader {
 public:
  AccessReader(const Connection& connection, const Table& table, const std::string& sql,
               std::vector<Transfer> transfers)
      : table_(table), cursor_(connection, sql, std::move(transfers)) {}

  void read(RowBatch& batch) override {
    cursor_.read(batch);
    for (std::size_t row = 0; row < batch.row_count(); ++row) {
      ++row_number_;
      for (std::size_t i = 0; i < batch.column_count(); ++i) check(batch.row(row)[i], table_.columns[i]);
    }
  }

 private:
  void check(const Value& value, const Column& column) const {
    std::size_t size = 0;
    if (const auto* text = std::get_if<std::string_view>(&value)) size = text->size();
    if (const auto* bytes = std::get_if<Bytes>(&value)) size = bytes->size();
    if (size < cut_memo_bytes || stored_type(column).is<BinaryType>()) return;
    throw Error(
        "the driver of MDB Tools gives only the first 16 KiB of a text; use a --query without the column",
        sqlstate::string_right_truncation, {.row = row_number_, .column_name = column.name});
  }

  const Table& table_;
  Cursor cursor_;
  std::uint64_t row_number_ = 0;
};

class AccessSource final : public Source {
 public:
  explicit AccessSource(std::unique_ptr<Connection> connection) : connection_(std::move(connection)) {}

  Catalog catalog() override {
    Catalog catalog{.name = "Access"};
    for (const ListedRelation& relation : list_relations(*connection_)) {
      Table& table = catalog.tables.emplace_back();
      table.name = {catalog.name, std::string(implied_schema), relation.name.name};
      if (relation.is_view) {
        table.kind = TableKind::view;
        leave_out(table, "the driver of MDB Tools cannot run a saved query");
      } else {
        describe(table);
      }
    }
    for (const std::string& name : linked_tables()) {
      Table& table = catalog.tables.emplace_back();
      table.name = {catalog.name, std::string(implied_schema), name};
      leave_out(table, "the driver of MDB Tools cannot follow a link to a table of another database");
    }
    // A table without columns is left out, so this one only carries its warning.
    Table objects{.name = {catalog.name, std::string(implied_schema), "MSysObjects"}};
    if (const auto mismatch = row_count_mismatch(objects, count_objects())) {
      warn_about(objects, *mismatch + ", and tables may be missing");
      catalog.tables.push_back(std::move(objects));
    }
    return catalog;
  }

  /// The driver cannot write, so it is safe to run the query.
  Table describe_query(std::string_view sql) override {
    Table table{.kind = TableKind::query, .query = std::string(sql)};
    for (const ColumnDescription& column : columns_of_query(table.query)) {
      const std::optional<SqlType> type = access_type(column);
      if (!type) throw Error(lacks_type(column), {}, {.column_name = column.name});
      add_access_column(table, column, *type);
    }
    if (table.columns.empty()) throw not_a_query();
    if (contains(to_upper(sql), " NULL"))
      warn_about(table, "the driver of MDB Tools may choose the wrong rows for IS NULL and IS NOT NULL");
    return table;
  }

  void prepare(std::span<Table> tables) override {
    for (Table& table : tables) {
      refuse_character_sets(table);
      const Survey survey = survey_rows(table);
      if (const auto mismatch = row_count_mismatch(table, survey.rows)) warn_about(table, *mismatch);
      warn_of_doubtful_values(table, survey.doubtful_values);
    }
  }

  void add_keys(std::span<Table> tables) override {
    for (Table& table : tables)
      warn_about(table, "the driver of MDB Tools lists no keys, so the XSD has none");
  }

  std::unique_ptr<RowReader> read_rows(const Table& table) override {
    std::vector<Transfer> transfers;
    for (const Column& column : table.columns) transfers.push_back(access_transfer(column));
    return std::make_unique<AccessReader>(*connection_, table, select_sql(table), std::move(transfers));
  }

 private:
  static std::string select_all_sql(const Table& table) {
    return "SELECT * FROM " + enclose(table.name.local, '"');
  }

  /// Lists the linked tables, which the driver omits. In MSysObjects, a link through ODBC has type 4 and a
  /// link to a file has type 6.
  std::vector<std::string> linked_tables() const {
    const Statement statement(*connection_);
    try {
      statement.execute("SELECT Name FROM MSysObjects WHERE Type = 4 OR Type = 6");
    } catch (const DriverError&) {
      // The driver opens an empty, damaged or encrypted file without an error, so this is where it shows.
      throw Error(
          "the driver of MDB Tools cannot read the file's catalog; the file is empty, damaged or encrypted");
    }
    std::vector<std::string> names;
    while (statement.fetch()) statement.read_whole(0, SQL_C_CHAR, names.emplace_back());
    return names;
  }

  std::vector<ColumnDescription> columns_of(const std::string& sql) const {
    const Statement statement(*connection_);
    statement.execute(checked_for_length(sql));
    return statement.columns();
  }

  /// The driver gives the same message for every statement that it cannot run, so a more helpful one replaces
  /// it.
  std::vector<ColumnDescription> columns_of_query(const std::string& sql) const {
    try {
      return columns_of(sql);
    } catch (const DriverError&) {
      throw Error(
          "the driver of MDB Tools cannot run the query; it can only select columns of one table, with a "
          "simple WHERE",
          sqlstate::syntax_or_access_error);
    }
  }

  void describe(Table& table) const {
    try {
      for (const ColumnDescription& column : columns_of(select_all_sql(table))) {
        if (const std::optional<SqlType> type = access_type(column)) {
          add_access_column(table, column, *type);
        } else {
          leave_out_column(table, column.name, lacks_type(column));
        }
      }
    } catch (const DriverError& error) {
      leave_out_unreadable(table, error);
    }
  }

  /// Uses SELECT * unless some columns are left out, since the driver limits the length of a statement.
  std::string select_sql(const Table& table) const {
    if (table.kind == TableKind::query) return table.query;
    if (columns_of(select_all_sql(table)).size() == table.columns.size()) return select_all_sql(table);
    std::vector<std::string> names;
    for (const Column& column : table.columns) names.push_back(enclose(column.name, '"'));
    return checked_for_length(
        fmt::format("SELECT {} FROM {}", fmt::join(names, ","), enclose(table.name.local, '"')));
  }

  struct Survey {
    std::uint64_t rows = 0;
    /// For each column, the number of values that the driver may not give as they are stored.
    std::vector<std::uint64_t> doubtful_values;
  };

  Survey survey_rows(const Table& table) const {
    std::uint64_t rows = 0;
    std::vector<std::uint64_t> counts(table.columns.size());
    const Statement statement(*connection_);
    statement.execute(select_sql(table));
    std::string text;
    while (statement.fetch()) {
      ++rows;
      for (std::size_t i = 0; i < counts.size(); ++i) {
        const SqlType& type = stored_type(table.columns[i]);
        if (type.is<TimestampType>() && statement.read_whole(i, SQL_C_CHAR, text) && text == lost_access_date)
          ++counts[i];
        if (is_short_access_text(type) && !statement.read_whole(i, SQL_C_CHAR, text)) ++counts[i];
      }
    }
    return {rows, std::move(counts)};
  }

  /// Returns a warning if `rows` differs from the count that the file records, which is what the driver's
  /// COUNT(*) gives. The driver silently skips a page that it cannot read, so this is how damage shows. It is
  /// not an error, because a healthy file can have a stale count.
  std::optional<std::string> row_count_mismatch(const Table& table, std::uint64_t rows) const {
    if (table.kind == TableKind::query) return std::nullopt;
    const Statement statement(*connection_);
    statement.execute("SELECT COUNT(*) FROM " + enclose(table.name.local, '"'));
    std::string recorded;
    if (statement.fetch()) statement.read_whole(0, SQL_C_CHAR, recorded);
    if (recorded == std::to_string(rows)) return std::nullopt;
    return fmt::format(
        "the file records a row count of {}, but the driver of MDB Tools gives {}; the file may be damaged",
        recorded, rows);
  }

  std::uint64_t count_objects() const {
    const Statement statement(*connection_);
    statement.execute("SELECT Type FROM MSysObjects");
    std::uint64_t count = 0;
    while (statement.fetch()) ++count;
    return count;
  }

  /// A date that the driver loses later fails as an invalid value, but that error would not say that the
  /// driver is at fault.
  static void warn_of_doubtful_values(Table& table, std::span<const std::uint64_t> counts) {
    std::vector<std::string> texts_with_nulls;
    for (std::size_t i = 0; i < counts.size(); ++i) {
      const Column& column = table.columns[i];
      if (counts[i] == 0) continue;
      if (stored_type(column).is<TimestampType>()) {
        warn_about(
            table,
            fmt::format("the driver of MDB Tools cannot read dates before 1899-12-30 or after the year "
                        "4637, and gives {} of them as '{}'",
                        counts[i], lost_access_date),
            column.name);
      } else {
        texts_with_nulls.push_back(quote_name(column.name));
      }
    }
    if (texts_with_nulls.empty()) return;
    warn_about(table, fmt::format(
                          "the driver of MDB Tools gives an empty text as a null, so a null in {} may be one",
                          fmt::join(texts_with_nulls, ", ")));
  }

  std::unique_ptr<Connection> connection_;
};

}  // namespace

std::unique_ptr<Source> make_access_source(std::unique_ptr<Connection> connection) {
  return std::make_unique<AccessSource>(std::move(connection));
}

}  // namespace sqlxml::odbc
