// The Source for PostgreSQL through libpq. The catalog is read by PostgresCatalog, which the ODBC source
// shares.

#include "sources/internal/internal_source.hpp"
#include "sources/postgresql/src/reading/copy_reader.hpp"
#include "sources/postgresql/src/reading/page_runs.hpp"
#include "sqlxml/sources/postgresql.hpp"

namespace sqlxml::postgresql {
namespace {

class PostgresSource final : public InternalSource {
 public:
  PostgresSource(std::string_view connection, const PostgresqlOptions& options)
      : connection_(connection),
        catalog_(connection_, {options.inspection, options.row_security, options.snapshot}),
        pool_(connection_, catalog_, connection) {}

  Catalog catalog() override { return catalog_.read(); }

  Table describe_query(std::string_view sql) override {
    catalog_.session().restore_search_path();
    const Result description = connection_.describe(std::string(sql));
    std::vector<PostgresCatalog::QueryColumn> columns;
    const PGresult* result = description.get();
    columns.reserve(static_cast<std::size_t>(PQnfields(result)));
    for (int i = 0; i < PQnfields(result); ++i) {
      columns.push_back(
          {PQfname(result, i), {std::to_string(PQftype(result, i)), std::to_string(PQfmod(result, i))}});
    }
    return catalog_.describe_query(sql, columns);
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
    return read_by_copy(connection_, catalog_, table, choice_sql(choice));
  }

  void allow_jobs(std::size_t jobs) override { jobs_ = jobs; }

  std::unique_ptr<TableParts> parts_of(const Table& table, const Shard& shard) override {
    // Each connection keeps a server process busy, and one connection is fast enough to feed two of our
    // threads.
    if (shard.count == 1 && jobs_ <= 2) return nullptr;
    catalog_.begin_reading(table);
    return divide_by_pages(pool_, catalog_, table, shard);
  }

 private:
  Connection connection_;
  PostgresCatalog catalog_;
  ConnectionPool pool_;
  std::size_t jobs_ = 1;
};

}  // namespace
}  // namespace sqlxml::postgresql

std::unique_ptr<sqlxml::Source> sqlxml::open_postgresql(std::string_view connection,
                                                        const PostgresqlOptions& options) {
  return std::make_unique<postgresql::PostgresSource>(connection, options);
}
