#include <fmt/format.h>

#include "base/src/ascii.hpp"
#include "base/src/messages.hpp"
#include "sources/dialects/src/source_messages.hpp"
#include "sources/odbc/src/cursor.hpp"
#include "sources/odbc/src/sources.hpp"
#include "sources/src/key_lists.hpp"

namespace sqlxml::odbc {
namespace {

// From Microsoft's msodbcsql.h.
constexpr SQLINTEGER sql_server_isolation = 1227;
constexpr SQLULEN sql_server_snapshot = 0x20;

constexpr const char* clr_columns_sql = R"(
  SELECT SCHEMA_NAME(o.schema_id), o.name, c.name, t.name
  FROM sys.columns c JOIN sys.objects o ON o.object_id = c.object_id JOIN sys.types t ON t.user_type_id = c.user_type_id
  WHERE t.is_user_defined = 0 AND t.name IN ('geometry', 'geography', 'hierarchyid'))";

/// The schema of a database that has none.
constexpr std::string_view implied_schema = "main";

/// Any database, through ODBC's own catalog functions.
class GenericSource final : public Source {
 public:
  explicit GenericSource(std::unique_ptr<Connection> connection)
      : connection_(std::move(connection)),
        is_sql_server_(contains(connection_->info(SQL_DBMS_NAME), "SQL Server")),
        current_catalog_(connection_->current_catalog()) {
    const std::string quote = connection_->info(SQL_IDENTIFIER_QUOTE_CHAR);
    if (quote == "`") quote_ = '`';
    name_ = current_catalog_.empty() ? connection_->info(SQL_DBMS_NAME) : current_catalog_;
    choose_isolation();
  }

  Catalog catalog() override {
    Catalog catalog{.name = name_};
    const Statement tables(*connection_);
    tables.check(
        SQLTablesW(tables.get(), nullptr, 0, nullptr, 0, nullptr, 0, WideText("TABLE,VIEW").get(), SQL_NTS));
    for (const TextRow& row : tables.text_rows()) {
      const bool is_elsewhere = !row[0].empty() && !current_catalog_.empty() && row[0] != current_catalog_;
      if (is_elsewhere || row[1] == "INFORMATION_SCHEMA" || (is_sql_server_ && row[1] == "sys")) continue;
      has_schemas_ = !row[1].empty();
      catalog.tables.push_back({.name = name_of(row[1], row[2]),
                                .kind = row[3] == "VIEW" ? TableKind::view : TableKind::base_table});
    }
    for (Table& table : catalog.tables) describe(table);
    if (is_sql_server_) find_clr_columns(catalog.tables);
    return catalog;
  }

  Table describe_query(std::string_view sql) override {
    return described_query(sql, Statement(*connection_).describe(std::string(sql)));
  }

  void add_keys(std::span<Table> tables) override {
    KeyCollector keys(tables);
    for (Table& table : tables) {
      if (table.kind == TableKind::base_table) read_keys(table, keys);
    }
    settle_keys(tables,
                orphan_query(*connection_, {quote_, [&](const Table& table) { return table_sql(table); },
                                            is_sql_server_ ? "CAST({} AS VARBINARY(MAX))" : "{}"}));
  }

  std::unique_ptr<RowReader> read_rows(const Table& table) override {
    std::vector<std::string> columns;
    for (const Column& column : table.columns) columns.push_back(enclose(column.name, quote_));
    const std::string sql =
        table.kind == TableKind::query
            ? table.query
            : fmt::format("SELECT {} FROM {}", fmt::join(columns, ", "), table_sql(table));
    return std::make_unique<Cursor>(*connection_, sql, transfers_for(table, TextEncoding::wide));
  }

 private:
  /// SQL Server's serializable level locks writers out, so its snapshots are used where they are on.
  void choose_isolation() {
    if (is_sql_server_) {
      const auto state =
          connection_->query("SELECT snapshot_isolation_state FROM sys.databases WHERE name = DB_NAME()");
      connection_->handle().check(SQLEndTran(SQL_HANDLE_DBC, connection_->handle().get(), SQL_ROLLBACK));
      if (!state.empty() && state[0][0] == "1" &&
          connection_->try_to_set(sql_server_isolation, sql_server_snapshot))
        return;
    }
    if (!connection_->try_to_set(SQL_ATTR_TXN_ISOLATION, SQL_TXN_SERIALIZABLE)) {
      connection_->try_to_set(SQL_ATTR_TXN_ISOLATION, SQL_TXN_REPEATABLE_READ);
    }
  }

  QualifiedName name_of(const std::string& schema, const std::string& table) const {
    return {name_, has_schemas_ ? schema : std::string(implied_schema), table};
  }

  std::string table_sql(const Table& table) const {
    return (has_schemas_ ? enclose(table.name.schema, quote_) + "." : "") + enclose(table.name.local, quote_);
  }

  void describe(Table& table) const {
    try {
      add_described_columns(
          table, Statement(*connection_).describe("SELECT * FROM " + table_sql(table) + " WHERE 1 = 0"));
    } catch (const Error& error) {
      // Class 42 is a broken view, or a table that the user may not read.
      if (!error.diagnostic().sqlstate.starts_with("42")) throw;
      leave_out(table, "it cannot be read (" + error.diagnostic().message + ")");
    }
  }

  /// Not every driver tells the CLR types from other bytes.
  void find_clr_columns(std::span<Table> tables) const {
    std::map<TextRow, std::string> type_names;
    for (const TextRow& row : connection_->query(clr_columns_sql))
      type_names[{row[0], row[1], row[2]}] = row[3];
    for (Table& table : tables) {
      for (Column& column : table.columns) {
        const auto found = type_names.find({table.name.schema, table.name.local, column.name});
        if (found != type_names.end()) column.type = SqlType::parse(found->second);
      }
    }
  }

  void read_keys(Table& table, KeyCollector& keys) const {
    WideText schema_text(has_schemas_ ? table.name.schema : "");
    WideText name(table.name.local);
    SQLWCHAR* schema = schema_text.get_or_null();
    const auto rows_of = [&](const auto& call) {
      const Statement statement(*connection_);
      statement.check(call(statement.get()));
      return statement.text_rows();
    };
    for (const TextRow& row : rows_of([&](SQLHSTMT s) {
           return SQLPrimaryKeysW(s, nullptr, 0, schema, SQL_NTS, name.get(), SQL_NTS);
         })) {
      keys.add_unique_column(table.name, "", true, row[3]);
    }
    for (const TextRow& row : rows_of([&](SQLHSTMT s) {
           return SQLStatisticsW(s, nullptr, 0, schema, SQL_NTS, name.get(), SQL_NTS, SQL_INDEX_UNIQUE,
                                 SQL_QUICK);
         })) {
      const bool is_whole_unique_index = row[3] == "0" && !row[5].empty() && row[12].empty();
      if (is_whole_unique_index) keys.add_unique_column(table.name, row[5], false, row[8]);
    }
    std::size_t unnamed_count = 0;
    for (const TextRow& row : rows_of([&](SQLHSTMT s) {
           return SQLForeignKeysW(s, nullptr, 0, nullptr, 0, nullptr, 0, nullptr, 0, schema, SQL_NTS,
                                  name.get(), SQL_NTS);
         })) {
      if (row[8] == "1") ++unnamed_count;
      keys.add_foreign_column(table.name, row[11].empty() ? std::to_string(unnamed_count) : row[11], row[7],
                              name_of(row[1], row[2]), row[3]);
    }
  }

  std::unique_ptr<Connection> connection_;
  bool is_sql_server_;
  std::string current_catalog_;
  std::string name_;
  char quote_ = '"';
  bool has_schemas_ = true;
};

}  // namespace

std::unique_ptr<Source> make_generic_source(std::unique_ptr<Connection> connection) {
  return std::make_unique<GenericSource>(std::move(connection));
}

}  // namespace sqlxml::odbc
