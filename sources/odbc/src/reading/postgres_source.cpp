// The source for PostgreSQL through ODBC. It reads the catalog with the same code as the libpq source.

#include "sources/dialects/internal/postgres_catalog.hpp"
#include "sources/dialects/internal/postgres_text.hpp"
#include "sources/internal/internal_source.hpp"
#include "sources/internal/stored_values.hpp"
#include "sources/odbc/src/reading/cursor.hpp"
#include "sources/odbc/src/reading/sources.hpp"
#include "sources/odbc/src/statement.hpp"

namespace sqlxml::odbc {
namespace {

/// Fetches every value as the text that PostgreSQL prints, since the driver drops time zones and turns
/// infinity into a date.
class PostgresTextReader final : public RowReader {
 public:
  PostgresTextReader(const Connection& connection, const PostgresCatalog& catalog, const Table& table,
                     const RowChoice& choice)
      : catalog_(catalog),
        table_(table),
        cursor_(connection,
                catalog.select_sql(table, std::vector(table.columns.size(), true)) + choice_sql(choice),
                std::vector(table.columns.size(), Transfer{text_c_type(connection.value_encoding())})) {}

  void read(RowBatch& batch) override {
    cursor_.read(batch);
    for (std::size_t column = 0; column < batch.column_count(); ++column) {
      if (catalog_.needs_text_form(table_, column)) continue;
      const SqlType& type = catalog_.type_of(table_, column).type;
      const bool wants_bytes =
          table_.columns[column].replaced_type && table_.columns[column].type.is<BinaryType>();
      for (std::size_t row = 0; row < batch.row_count(); ++row) {
        Value& value = batch.row(row)[column];
        if (const auto* text = std::get_if<std::string_view>(&value))
          value = read_postgres_text(*text, type, batch);
        if (wants_bytes) make_bytes(value, batch, scratch_);
      }
    }
  }

 private:
  const PostgresCatalog& catalog_;
  const Table& table_;
  Cursor cursor_;
  std::string scratch_;
};

class PostgresOverOdbc final : public InternalSource {
 public:
  PostgresOverOdbc(std::unique_ptr<Connection> connection, const OdbcOptions& options)
      : connection_(std::move(connection)),
        catalog_(*connection_, {options.inspection, options.row_security}) {}

  Catalog catalog() override { return catalog_.read(); }

  Table describe_query(std::string_view sql) override {
    catalog_.session().restore_search_path();
    // The driver cannot name many of PostgreSQL's types, so only the names of the columns are taken from it.
    std::vector<std::string> names;
    for (const ColumnDescription& column : Statement(*connection_).describe(std::string(sql)))
      names.push_back(column.name);
    return catalog_.describe_query(sql, names);
  }

  void prepare(std::span<Table> tables) override { catalog_.prepare(tables); }
  void add_keys(std::span<Table> tables) override { catalog_.add_keys(tables, ForeignKeys::proven); }
  void add_declared_keys(std::span<Table> tables) override {
    catalog_.add_keys(tables, ForeignKeys::declared);
  }

  void find_equal_keys(const JoinSide& left, const JoinSide& right, const KeyPairHandler& on_pair) override {
    query_equal_keys(*this, catalog_.key_syntax(), left, right, on_pair);
  }

  std::unique_ptr<RowReader> read_rows(const Table& table) override { return choose_rows(table, {}); }

  std::unique_ptr<RowReader> choose_rows(const Table& table, const RowChoice& choice) override {
    catalog_.begin_reading(table);
    return std::make_unique<PostgresTextReader>(*connection_, catalog_, table, choice);
  }

 private:
  std::unique_ptr<Connection> connection_;
  PostgresCatalog catalog_;
};

}  // namespace

std::unique_ptr<Source> make_postgres_source(std::unique_ptr<Connection> connection,
                                             const OdbcOptions& options) {
  return std::make_unique<PostgresOverOdbc>(std::move(connection), options);
}

}  // namespace sqlxml::odbc
