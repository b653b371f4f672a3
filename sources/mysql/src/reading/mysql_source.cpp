// The source for MariaDB and MySQL through Connector/C.

#include "sources/dialects/internal/mysql_source.hpp"

#include <algorithm>
#include <vector>

#include <fmt/format.h>

#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/dialects/internal/mysql_sql.hpp"
#include "sources/dialects/internal/mysql_types.hpp"
#include "sources/internal/source_messages.hpp"
#include "sources/internal/stored_values.hpp"
#include "sources/mysql/src/reading/result_reader.hpp"
#include "sources/mysql/src/reading/result_types.hpp"
#include "sources/mysql/src/statement.hpp"
#include "sqlxml/sources/mysql.hpp"

namespace sqlxml::mysql {
namespace {

constexpr std::string_view undecodable_text_sql = R"(
  SELECT HEX(LEFT({0}, 40)) FROM {1}
  WHERE CHAR_LENGTH(REPLACE(CONVERT({0} USING utf8mb4), '?', '')) < CHAR_LENGTH(REPLACE({0}, '?', '')) LIMIT 1)";

/// The condition under which a column holds a value that its SQL type lacks. It is empty if there can be
/// none.
std::string oddity_sql(const Column& column) {
  if (column.replaced_type) return {};
  const std::string name = backquoted(column.name);
  if (const auto* labels = column.type.as<EnumType>())
    return has_item(labels->labels, "") ? "" : name + " = 0";
  if (column.type.is<TimeType>()) return fmt::format("{0} + 0 < 0 OR HOUR({0}) > 23", name);
  if (!column.type.is<DateType, TimestampType>()) return {};
  // TO_DAYS is null for a zero month or day, and below 366 in the year 0. It accepts February 31.
  return fmt::format(
      "(TO_DAYS({0}) < 366) IS NOT FALSE AND DAYOFMONTH({0}) >= 0 OR "
      "DAYOFMONTH({0}) > 28 AND DAYOFMONTH({0}) > DAYOFMONTH(LAST_DAY({0}))",
      name);
}

/// The reader gives a date or a time as text only if SQL lacks it.
bool is_oddity(const Value& value, const SqlType& type) {
  const auto* text = std::get_if<std::string_view>(&value);
  return text != nullptr && (!type.is<EnumType>() || text->empty());
}

class ConnectorSource final : public MySqlSource {
 public:
  ConnectorSource(const std::shared_ptr<Connection>& connection, ValueInspection inspection)
      : MySqlSource(connection), connection_(*connection), inspection_(inspection) {}

  void expect_invalid_values(InvalidValues invalid_values) override { invalid_values_ = invalid_values; }

  void prepare(std::span<Table> selected) override {
    for (Table& table : selected) {
      if (table.kind == TableKind::query) {
        refuse_character_sets(table);
      } else {
        tables().prepare(table);
      }
      if (table.columns.empty()) continue;
      if (table.kind == TableKind::base_table && !tables().has_snapshot(table)) {
        warn_about(table,
                   fmt::format("its engine, {}, has no snapshots, so changes made during the export may show",
                               tables().engine_of(table)));
      }
      if (table.kind != TableKind::query && !connection_.server().is_mariadb) refuse_undecodable_text(table);
      if (inspection_ == ValueInspection::on && invalid_values_ == InvalidValues::error)
        with_position({.table = table_label(table)}, [&] { widen_odd_columns(table); });
    }
  }

  std::unique_ptr<RowReader> choose_rows(const Table& table, const RowChoice& choice) override {
    session().switch_to(author_of(table, choice));
    // Without the hint, a covering index could give the rows in its own order.
    const bool is_scan = table.kind == TableKind::base_table && choice.is_whole_table();
    return read_result(connection_, session(), table,
                       select_sql(table) + (is_scan ? " USE INDEX ()" : "") + choice_sql(choice, '`'));
  }

 private:
  void add_result_columns(const std::string& sql, Table& table) override {
    refuse_zero_byte(sql);
    const Statement statement(connection_, sql);
    if (statement.parameter_count() > 0) throw Error::usage("the query must have no ? for a parameter");
    for (const MYSQL_FIELD& field : statement.fields()) add_result_column(table, field);
  }

  static void refuse_character_sets(const Table& query) {
    const auto column = std::ranges::find_if(query.columns, needs_stored_bytes);
    if (column == query.columns.end()) return;
    throw Error(
        "the server decodes a query's text, so a CHARACTER SET cannot apply; cast the column to BINARY", {},
        {.table = table_label(query), .column_name = column->name});
  }

  /// Unlike MariaDB, MySQL does not warn when it turns text into '?', so the marks are counted.
  void refuse_undecodable_text(const Table& table) {
    for (const Column& column : table.columns) {
      if (!tables().needs_decoding(table, column) || needs_stored_bytes(column)) continue;
      const std::vector<TextRow> rows =
          session().query(fmt::format(undecodable_text_sql, backquoted(column.name), mysql_table_sql(table)));
      if (rows.empty()) continue;
      throw Error(
          fmt::format("the server cannot decode the text 0x{}; give the column a --column-type with its "
                      "true CHARACTER SET",
                      single_value(rows)),
          sqlstate::character_not_in_repertoire, {.table = table_label(table), .column_name = column.name});
    }
  }

  std::string select_item(const Table& table, const Column& column) {
    const SqlType& type = stored_type(column);
    std::string name = backquoted(column.name);
    if (needs_stored_bytes(column)) return fmt::format("CAST({} AS BINARY)", name);
    // The server turns text that it cannot decode into '?'. It warns of that only for an explicit CONVERT.
    if (type.is<CharacterType>() && tables().needs_decoding(table, column))
      return fmt::format("CONVERT({} USING utf8mb4)", name);
    // See BitValues for why a BIT is not selected as it is.
    if (type.is<BitStringType>()) return fmt::format("CAST({} AS UNSIGNED)", name);
    // MySQL 5.7 lists some of a view's BIT expressions as integers.
    return table.kind == TableKind::view && type.is<IntegerType>() ? name + " + 0" : name;
  }

  std::string select_sql(const Table& table) {
    if (table.kind == TableKind::query) return table.query;
    std::vector<std::string> items;
    for (const Column& column : table.columns) items.push_back(select_item(table, column));
    return fmt::format("SELECT {} FROM {}", fmt::join(items, ", "), mysql_table_sql(table));
  }

  /// For a table or a view, the server finds one odd row at a time, until no column is left that has any. A
  /// query can only be run as it is.
  void widen_odd_columns(Table& table) {
    for (;;) {
      Table suspects{.name = table.name, .kind = table.kind, .query = table.query};
      std::vector<std::string> conditions;
      for (const Column& column : table.columns) {
        const std::string condition = oddity_sql(column);
        if (!condition.empty()) conditions.push_back(condition);
        if (!condition.empty() || table.kind == TableKind::query) suspects.columns.push_back(column);
      }
      if (conditions.empty()) return;
      if (table.kind == TableKind::query) {
        widen_for(table, suspects, table.query);
        return;
      }
      if (!widen_for(table, suspects,
                     fmt::format("{} WHERE {} LIMIT 1", select_sql(suspects), fmt::join(conditions, " OR "))))
        return;
    }
  }

  /// Widens each column of `table` that has an odd value in the result of `sql`, and returns whether any had.
  bool widen_for(Table& table, const Table& suspects, const std::string& sql) {
    std::vector<std::pair<std::size_t, Column*>> watched;
    for (Column& column : table.columns) {
      if (oddity_sql(column).empty()) continue;
      const bool has_all = suspects.columns.size() == table.columns.size();
      watched.emplace_back(
          has_all ? static_cast<std::size_t>(&column - table.columns.data()) : watched.size(), &column);
    }
    const std::size_t count = watched.size();
    session().switch_to(author_of(table, {}));
    for_each_row(*read_result(connection_, session(), suspects, sql), suspects.columns.size(),
                 [&](std::span<const Value> row) {
                   std::erase_if(watched, [&](const auto& entry) {
                     const auto& [place, column] = entry;
                     if (!is_oddity(row[place], column->type)) return false;
                     widen_for_mysql(table, *column, row[place], std::nullopt);
                     return true;
                   });
                 });
    session().take_doubts();  // The export itself will raise them again.
    return watched.size() < count;
  }

  Connection& connection_;
  ValueInspection inspection_;
  InvalidValues invalid_values_ = InvalidValues::error;
};

}  // namespace
}  // namespace sqlxml::mysql

std::unique_ptr<sqlxml::Source> sqlxml::open_mysql(std::string_view url, const MysqlOptions& options) {
  const auto connection =
      std::make_shared<mysql::Connection>(mysql::ConnectOptions::from_url(url, options.on_warning));
  return std::make_unique<mysql::ConnectorSource>(connection, options.inspection);
}
