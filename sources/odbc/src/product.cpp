// What SQL Server, Oracle and SQLite need beyond ODBC's own functions.

#include "sources/odbc/src/product.hpp"

#include <cstddef>
#include <cstdint>
#include <map>
#include <set>
#include <tuple>

#include <fmt/format.h>

#include "base/src/ascii.hpp"
#include "base/src/messages.hpp"
#include "mapping/src/layout.hpp"

namespace sqlxml::odbc {
namespace {

class SqlServerProduct final : public Product {
 public:
  explicit SqlServerProduct(Connection& connection)
      : Product(connection), is_freetds_(contains(connection.info(SQL_DRIVER_NAME), "tdsodbc")) {}

  /// The serializable level locks writers out, so snapshots are used where they are on.
  void start_session() override {
    // FreeTDS's configuration may have set a text size, at which the server cuts long values in silence.
    connection().query("SET TEXTSIZE 2147483647");
    const std::vector<TextRow> state =
        connection().query("SELECT snapshot_isolation_state FROM sys.databases WHERE name = DB_NAME()");
    connection().roll_back();
    if (state.empty() || state.front().front() != "1") return Product::start_session();
    if (connection().try_to_set(isolation_attribute, snapshot_level)) return;
    // FreeTDS lacks the attribute. A transaction must start at this level, and cannot change to it.
    connection().query("SET TRANSACTION ISOLATION LEVEL SNAPSHOT");
    connection().roll_back();
  }

  bool is_system_schema(const std::string& schema) const override {
    return schema == "sys" || Product::is_system_schema(schema);
  }

  /// NCHAR(n) counts UTF-16 units, so a value with a surrogate pair has fewer than n characters.
  void correct_description(ColumnDescription& column) const override {
    if (column.type_code == SQL_WCHAR) column.type_code = SQL_WVARCHAR;
  }

  void refine_types(std::span<Table> tables) override {
    enum Place : std::size_t { schema, table_name, column_name, type_name };
    std::map<std::tuple<std::string, std::string, std::string>, std::string> types;
    for (const TextRow& row : connection().query(misdescribed_columns_sql))
      types[{row.at(schema), row.at(table_name), row.at(column_name)}] = row.at(type_name);
    for (Table& table : tables) {
      for (Column& column : table.columns) {
        const auto found = types.find({table.name.schema, table.name.local, column.name});
        if (found != types.end()) column.type = SqlType::parse(found->second);
      }
    }
  }

  /// FreeTDS turns a byte that its code page lacks into '?', so the server is asked to do the decoding.
  std::string select_item(const Column& column, const std::string& name) const override {
    const auto* text = stored_type(column).as<CharacterType>();
    if (!is_freetds_ || text == nullptr || needs_stored_bytes(column)) return name;
    const bool is_short = text->length && *text->length <= max_nvarchar_length;
    return fmt::format("CAST({0} AS NVARCHAR({1})) AS {0}", name,
                       is_short ? std::to_string(max_nvarchar_length) : "MAX");
  }

  bool gives_stored_bytes() const override { return true; }
  std::string_view exact_text() const override { return "CAST({} AS VARBINARY(MAX))"; }

  bool is_transient(const DriverError& error) const override {
    return error.is_transient() || error.native_code() == deadlock || error.native_code() == lock_timeout;
  }

 private:
  // From Microsoft's msodbcsql.h.
  static constexpr SQLINTEGER isolation_attribute = 1227;
  static constexpr SQLULEN snapshot_level = 0x20;

  static constexpr SQLINTEGER deadlock = 1205;
  static constexpr SQLINTEGER lock_timeout = 1222;
  static constexpr std::uint64_t max_nvarchar_length = 4000;

  /// Not every driver tells the CLR types from other bytes. CHAR(n) counts bytes, so in a multibyte code
  /// page its values have up to n characters.
  static constexpr const char* misdescribed_columns_sql = R"(
    SELECT SCHEMA_NAME(o.schema_id), o.name, c.name,
           CASE WHEN c.system_type_id = 175 THEN 'VARCHAR(' + CAST(c.max_length AS VARCHAR(4)) + ')' ELSE t.name END
    FROM sys.columns c JOIN sys.objects o ON o.object_id = c.object_id JOIN sys.types t ON t.user_type_id = c.user_type_id
    WHERE (t.is_user_defined = 0 AND t.name IN ('geometry', 'geography', 'hierarchyid'))
       OR (c.system_type_id = 175 AND
           CAST(COLLATIONPROPERTY(c.collation_name, 'CodePage') AS INT) IN (932, 936, 949, 950, 65001)))";

  bool is_freetds_;
};

class OracleProduct final : public Product {
 public:
  using Product::Product;

  void correct_description(ColumnDescription& column) const override {
    const std::string type_name = to_upper(column.type_name);
    // NUMBER without a precision, and FLOAT, are decimal numbers of up to 38 digits.
    if ((column.type_code == SQL_FLOAT || column.type_code == SQL_DOUBLE) &&
        !type_name.starts_with("BINARY")) {
      column.type_code = SQL_NUMERIC;
      column.size = 0;
    }
    // The driver has reported no fraction for a TIMESTAMP that has one.
    const bool is_timestamp = column.type_code == SQL_TYPE_TIMESTAMP || column.type_code == SQL_TIMESTAMP;
    if (is_timestamp && column.decimal_digits == 0 && type_name != "DATE")
      column.decimal_digits = max_fraction_digits;
    // A length may count bytes or UTF-16 units.
    if (column.type_code == SQL_CHAR || column.type_code == SQL_WCHAR) column.type_code = SQL_WVARCHAR;
  }

  /// The driver formats numbers by the client's territory.
  void correct_transfer(const Column& column, Transfer& transfer) const override {
    if (stored_type(column).is<DecimalType>() && transfer.conversion == Conversion::none)
      transfer.conversion = Conversion::decimal_comma;
  }

 private:
  static constexpr int max_fraction_digits = 9;
};

class SqliteProduct final : public Product {
 public:
  using Product::Product;

  /// SQLColumns omits generated columns, and a result's description cuts a name at its periods.
  std::vector<std::string> column_names(const RelationName& relation) override {
    return first_column_of(fmt::format("SELECT name FROM pragma_table_xinfo({}) WHERE hidden <> 1",
                                       enclose(relation.name, '\'')));
  }

  bool lists_every_column() const override { return true; }

  /// SQLStatistics marks neither a partial index nor an expression.
  std::vector<ListedIndex> unique_indexes(const RelationName& table) override {
    std::vector<ListedIndex> indexes;
    for (const std::string& name :
         first_column_of(fmt::format(whole_indexes_sql, enclose(table.name, '\'')))) {
      indexes.push_back(
          {name, first_column_of(fmt::format("SELECT name FROM pragma_index_info({}) ORDER BY seqno",
                                             enclose(name, '\'')))});
    }
    return indexes;
  }

  /// The driver says that an INTEGER has 32 bits.
  void refine_types(std::span<Table> tables) override {
    for (Table& table : tables) {
      for (Column& column : table.columns) {
        if (column.type == IntegerType{}) column.type = IntegerType{.bits = 64};
      }
    }
  }

  /// The driver takes a real number as the text of 15 digits that SQLite makes of it.
  std::string select_item(const Column& column, const std::string& name) const override {
    if (!stored_type(column).is<FloatType>()) return name;
    return fmt::format("CASE typeof({0}) WHEN 'real' THEN quote({0}) ELSE {0} END", name);
  }

  /// Any column may hold any value, and the driver would make 1 of 1.5 and a null of 'abc' without a word.
  void correct_transfer(const Column& column, Transfer& transfer) const override {
    const SqlType& type = stored_type(column);
    if (!type.is<IntegerType, FloatType, BooleanType>()) return;
    transfer.c_type = SQL_C_CHAR;
    transfer.max_bytes.reset();
    if (type.is<FloatType>() && transfer.conversion == Conversion::none)
      transfer.conversion = Conversion::parse_double;
  }

  bool gives_stored_bytes() const override { return true; }

  bool is_transient(const DriverError& error) const override {
    // SQLITE_BUSY, SQLITE_LOCKED, SQLITE_NOMEM, SQLITE_INTERRUPT and SQLITE_IOERR.
    return error.is_transient() || std::set{5, 6, 7, 9, 10}.contains(error.native_code());
  }

 private:
  static constexpr std::string_view whole_indexes_sql = R"(SELECT i.name FROM pragma_index_list({}) i
    WHERE i."unique" AND NOT i.partial AND NOT EXISTS (SELECT 1 FROM pragma_index_info(i.name) WHERE cid < 0))";

  std::vector<std::string> first_column_of(const std::string& sql) const {
    std::vector<std::string> values;
    for (const TextRow& row : connection().query(sql)) values.push_back(row.front());
    return values;
  }
};

}  // namespace

void Product::start_session() {
  if (!connection_.try_to_set(SQL_ATTR_TXN_ISOLATION, SQL_TXN_SERIALIZABLE))
    connection_.try_to_set(SQL_ATTR_TXN_ISOLATION, SQL_TXN_REPEATABLE_READ);
}

std::vector<std::string> Product::column_names(const RelationName& relation) {
  try {
    return list_columns(connection_, relation);
  } catch (const DriverError& error) {
    if (is_transient(error)) throw;
    return {};
  }
}

std::vector<ListedIndex> Product::unique_indexes(const RelationName& table) {
  return list_unique_indexes(connection_, table);
}

std::unique_ptr<Product> identify_product(Connection& connection) {
  const std::string name = connection.info(SQL_DBMS_NAME);
  if (contains(name, "SQL Server")) return std::make_unique<SqlServerProduct>(connection);
  if (name == "Oracle") return std::make_unique<OracleProduct>(connection);
  if (name == "SQLite") return std::make_unique<SqliteProduct>(connection);
  return std::make_unique<Product>(connection);
}

}  // namespace sqlxml::odbc
