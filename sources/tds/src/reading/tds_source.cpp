#include <cstdlib>
#include <map>
#include <set>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/cast.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/dialects/internal/other_types.hpp"
#include "sources/dialects/internal/sqlite_types.hpp"
#include "sources/internal/internal_source.hpp"
#include "sources/internal/source_messages.hpp"
#include "sources/internal/sql_session.hpp"
#include "sources/internal/stored_values.hpp"
#include "sources/tds/src/url.hpp"
#include "sqlxml/sources/tds.hpp"
#include "tds/internal/data_types.hpp"
#include "tds/internal/exact_types.hpp"
#include "tds/internal/identity.hpp"

namespace sqlxml::tds {
namespace {

// These tables and columns are common to SQL Server and Sybase. Status 8 allows nulls.
constexpr std::string_view list_tables =
    "SELECT o.id, (SELECT u.name FROM sysusers u WHERE u.uid = o.uid), o.name, o.type FROM sysobjects o "
    "WHERE o.type IN ('U', 'V') ORDER BY o.id";
constexpr std::string_view list_required_columns =
    "SELECT c.id, c.name FROM syscolumns c, sysobjects o WHERE c.id = o.id AND o.type = 'U' AND "
    "(c.status & 8) = 0";
constexpr std::string_view list_all_columns = "SELECT id, name FROM syscolumns ORDER BY id, colid";

SqlType sql_type_of(const TypeInfo& type) {
  // The length of a char counts bytes, so it is only an upper limit on the number of characters.
  if (type.type == DataType::character) return CharacterType{.length = std::max(1U, type.max_bytes)};
  if (type.type == DataType::null) return CharacterType{};
  TypeInfo sized = type;
  if (size_of(sized) == 0) sized.max_bytes = 1;
  return sql_server_type(type_name(sized)).value();
}

class ResultReader final : public RowReader {
 public:
  ResultReader(Client& client, const Table& table) : client_(client), table_(table) {}

  void read(RowBatch& batch) override {
    try {
      while (!has_ended_ && !batch.is_full()) read_row(batch);
    } catch (Error& error) {
      error.locate({.table = table_label(table_), .row = row_count_ + 1});
      throw;
    }
  }

 private:
  void read_row(RowBatch& batch) {
    const std::span<const Value> values = client_.next_row();
    has_ended_ = values.empty();
    if (has_ended_) {
      if (client_.next_result()) throw Error("the query gives more than one result set");
      return;
    }
    batch.add_row(values);
    ++row_count_;
    const std::span<Value> row = batch.row(batch.row_count() - 1);
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (table_.columns[i].replaced_type && is_given_bytes(table_.columns[i]))
        make_bytes(row[i], batch, scratch_);
    }
  }

  Client& client_;
  const Table& table_;
  std::uint64_t row_count_ = 0;
  bool has_ended_ = false;
  std::string scratch_;
};

/// Reads from a TDS 4.2 server. If that is our own gateway, it also asks for the exact SQL types
/// (exact_types.hpp).
class TdsSource final : public InternalSource {
 public:
  TdsSource(ClientOptions options, ValueInspection inspection)
      : inspection_(inspection),
        client_(listening(std::move(options))),
        is_gateway_(client_.product() == our_program) {
    client_.execute(is_gateway_ ? fmt::format("SET {} ON", exact_types_option)
                                : "SET TRANSACTION ISOLATION LEVEL SERIALIZABLE");
    client_.finish();
    client_.execute("BEGIN TRANSACTION");
    client_.finish();
  }

  Catalog catalog() override {
    Catalog catalog{.name = client_.database(), .search_path = {"dbo"}};
    std::set<std::pair<std::string, std::string>> required_columns;
    for (const TextRow& row : text_rows(list_required_columns, {"id", "name"}))
      required_columns.emplace(row.text("id"), row.text("name"));
    std::map<std::string, std::vector<std::string>> listed_columns;
    if (is_gateway_) {
      for (const TextRow& row : text_rows(list_all_columns, {"id", "name"}))
        listed_columns[row.text("id")].push_back(row.text("name"));
    }
    for (const TextRow& row : text_rows(list_tables, {"id", "owner", "name", "type"})) {
      Table& table = catalog.tables.emplace_back();
      table.name = {catalog.name, row.text("owner"), row.text("name")};
      table.kind = trim(row.text("type")) == "V" ? TableKind::view : TableKind::base_table;
      if (is_gateway_) listed_columns_[table.name.local] = std::move(listed_columns[row.text("id")]);
      describe_table(table);
      for (Column& column : table.columns) {
        if (required_columns.contains({row.text("id"), column.name}))
          column.nullability = Nullability::not_null;
      }
    }
    return catalog;
  }

  Table describe_query(std::string_view sql) override {
    Table table{.kind = TableKind::query, .query = std::string(sql)};
    start(table.query);
    table.columns = result_columns();
    take_warnings(table);
    return table;
  }

  /// In SQLite the types depend on the values, so the gateway knows them only for the whole table.
  void prepare(std::span<Table> tables) override {
    if (!is_gateway_ || inspection_ == ValueInspection::off) return;
    for (Table& table : tables) {
      if (table.kind == TableKind::query) continue;
      try {
        start_rows_of(table);
      } catch (const Error& error) {
        if (table.kind != TableKind::view || !is_refusal(error)) throw;
        leave_out(table, "it cannot be read (" + error.diagnostic().message + ")");
        continue;
      }
      const std::vector<Column> inspected = result_columns();
      for (std::size_t i = 0; i < inspected.size(); ++i) {
        if (!table.columns[i].replaced_type) table.columns[i].type = inspected[i].type;
      }
      take_warnings(table);
    }
  }

  void add_keys(std::span<Table> tables) override {
    if (tables.empty()) return;
    tables.front().warnings.push_back(
        {"keys are not read through tds://, so the XSD has none", std::string(sqlstate::warning)});
  }

  std::unique_ptr<RowReader> read_rows(const Table& table) override {
    start_rows_of(table);
    unread_query_.reset();
    return std::make_unique<ResultReader>(client_, table);
  }

  std::unique_ptr<RowReader> choose_rows(const Table& table, const RowChoice& choice) override {
    if (choice.is_whole_table()) return nullptr;
    const std::string sql = select_from(table, column_names(table)) + choice_sql(choice);
    with_position({.table = table_label(table)}, [&] { start(sql); });
    unread_query_.reset();
    return std::make_unique<ResultReader>(client_, table);
  }

  void find_equal_keys(const JoinSide& left, const JoinSide& right, const KeyPairHandler& on_pair) override {
    query_equal_keys(*this, {.rows_of = table_sql}, left, right, on_pair);
  }

 private:
  ClientOptions listening(ClientOptions options) {
    options.on_message = [this, also = std::move(options.on_message)](const ServerMessage& message) {
      if (is_listening_) messages_.push_back(message);
      if (also) also(message);
    };
    return options;
  }

  /// Runs a query and moves to its result. If it was just run to learn its columns, that result is reused.
  void start(const std::string& sql) {
    if (unread_query_ == sql) return;
    unread_query_.reset();
    client_.execute(sql);
    messages_.clear();
    is_listening_ = is_gateway_;
    const bool has_result = client_.next_result();
    is_listening_ = false;
    if (!has_result) throw Error::usage("the query must return rows");
    unread_query_ = sql;
  }

  void start_rows_of(const Table& table) {
    // Without NOT INDEXED, SQLite may give the rows in the order of an index.
    const bool is_sqlite_table = is_gateway_ && table.kind == TableKind::base_table;
    with_position({.table = table_label(table)}, [&] {
      start(table.kind == TableKind::query ? table.query
                                           : select_all(table) + (is_sqlite_table ? " NOT INDEXED" : ""));
      if (client_.columns().size() != table.columns.size()) throw Error("the columns have changed");
    });
  }

  static std::string table_sql(const Table& table) {
    return (table.name.schema.empty() ? "" : enclose(table.name.schema, '"') + ".") +
           enclose(table.name.local, '"');
  }

  /// An empty list of columns stands for `*`.
  static std::string select_from(const Table& table, std::vector<std::string> columns) {
    for (std::string& column : columns) column = enclose(table.name.local, '"') + "." + enclose(column, '"');
    if (columns.empty()) columns.emplace_back("*");
    return fmt::format("SELECT {} FROM {}", fmt::join(columns, ", "), table_sql(table));
  }

  /// Lists the gateway's columns by name, since SELECT * omits the rowid and the language of a full-text
  /// table.
  std::string select_all(const Table& table) const {
    const auto listed = listed_columns_.find(table.name.local);
    return select_from(table, listed == listed_columns_.end() ? std::vector<std::string>() : listed->second);
  }

  /// Whether the server refused one statement, and can still run others.
  bool is_refusal(const Error& error) const {
    return client_.is_open() && error.diagnostic().sqlstate.empty();
  }

  void describe_table(Table& table) {
    try {
      start(select_all(table) + " WHERE 1 = 0");
      table.columns = result_columns();
      unread_query_.reset();
      client_.finish();
      if (is_gateway_ && listed_columns_.at(table.name.local).empty())
        leave_out(table, "the server lists no column of it");
    } catch (const Error& error) {
      if (!is_refusal(error)) throw;
      leave_out(table, "it cannot be read (" + error.diagnostic().message + ")");
    }
  }

  std::vector<Column> result_columns() const {
    std::vector<Column> columns;
    for (const ResultColumn& column : client_.columns()) {
      // Transact-SQL gives an expression no name.
      columns.push_back({column.name.empty() ? fmt::format("column{}", columns.size() + 1) : column.name,
                         sql_type_of(column.type)});
    }
    std::size_t next = 0;
    for (const ServerMessage& message : messages_) {
      if (message.number == exact_type_number && next < columns.size())
        columns[next++].type = sqlite::with_sqlite_integers(SqlType::parse(message.text));
    }
    return columns;
  }

  void take_warnings(Table& table) const {
    for (const ServerMessage& message : messages_) {
      if (message.number != exact_type_number)
        table.warnings.push_back(
            {message.text, std::string(sqlstate::warning), {.table = table_label(table)}});
    }
  }

  /// The caller gives the columns their `names`, since a server has none for an expression.
  std::vector<TextRow> text_rows(std::string_view sql, std::vector<std::string> names) {
    start(std::string(sql));
    unread_query_.reset();
    if (client_.columns().size() != names.size()) throw Error("the server's catalog has an unknown form");
    std::vector<std::vector<std::string>> rows;
    std::string scratch;
    while (true) {
      const std::span<const Value> values = client_.next_row();
      if (values.empty()) break;
      std::vector<std::string>& row = rows.emplace_back();
      for (const Value& value : values) row.emplace_back(text_of(value, scratch).value_or(""));
    }
    client_.finish();
    return named_rows(std::move(names), std::move(rows));
  }

  ValueInspection inspection_;
  bool is_listening_ = false;
  std::vector<ServerMessage> messages_;  ///< What the gateway said before the current result.
  Client client_;
  bool is_gateway_;
  /// The gateway's column names by table, from its catalog. In a result, names are cut at 255 bytes.
  std::map<std::string, std::vector<std::string>> listed_columns_;
  std::optional<std::string> unread_query_;
};

}  // namespace
}  // namespace sqlxml::tds

std::unique_ptr<sqlxml::Source> sqlxml::open_tds(tds::ClientOptions login, const TdsOptions& options) {
  return std::make_unique<tds::TdsSource>(std::move(login), options.inspection);
}

std::unique_ptr<sqlxml::Source> sqlxml::open_tds(std::string_view url, const TdsOptions& options) {
  tds::ClientOptions login = tds::parse_url(url);
  const char* password = std::getenv("SQLXML_PASSWORD");
  if (password == nullptr) throw Error::usage("set SQLXML_PASSWORD to the password, even if that is empty");
  login.password = password;
  return open_tds(std::move(login), options);
}
