// The source for MariaDB and MySQL.

#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "mapping/internal/tables.hpp"
#include "mapping/internal/type_facts.hpp"
#include "sources/internal/internal_source.hpp"
#include "sources/odbc/src/reading/mysql_catalog.hpp"
#include "sources/odbc/src/reading/mysql_readers.hpp"
#include "sources/odbc/src/reading/mysql_session.hpp"
#include "sources/odbc/src/reading/sources.hpp"
#include "sources/odbc/src/reading/transfers.hpp"

namespace sqlxml::odbc {
namespace {

class MySqlSource final : public InternalSource {
 public:
  explicit MySqlSource(std::unique_ptr<Connection> connection)
      : session_(std::move(connection)), catalog_(session_) {}

  Catalog catalog() override { return catalog_.read(); }

  Table describe_query(std::string_view sql) override {
    return described_query(sql, session_.describe(std::string(sql), SqlAuthor::user));
  }

  void prepare(std::span<Table> tables) override {
    for (Table& table : tables) {
      if (table.kind == TableKind::query) {
        prepare_query(table);
      } else {
        catalog_.prepare(table);
      }
    }
  }

  void add_keys(std::span<Table> tables) override { catalog_.add_keys(tables, ForeignKeys::proven); }
  void add_declared_keys(std::span<Table> tables) override {
    catalog_.add_keys(tables, ForeignKeys::declared);
  }

  void find_equal_keys(const JoinSide& left, const JoinSide& right, const KeyPairHandler& on_pair) override {
    query_equal_keys(*this, mysql_key_syntax(), left, right, on_pair);
  }

  bool vouches_for_keys_on(const Table& table, const Column& /*column*/) const override {
    return catalog_.enforces_keys(table);
  }

  std::unique_ptr<RowReader> read_rows(const Table& table) override { return choose_rows(table, {}); }

  std::unique_ptr<RowReader> choose_rows(const Table& table, const RowChoice& choice) override {
    if (session_.has_mariadb_driver() && catalog_.has_snapshot(table))
      return read_mysql_pages(session_, table, choice, catalog_.primary_key_of(table));
    return read_mysql_whole(session_, table, choice);
  }

 private:
  /// A query runs as the user wrote it, so its columns cannot be cast as a table's are.
  void prepare_query(Table& query) const {
    refuse_character_sets(query);
    if (session_.has_mariadb_driver()) return;
    for (const Column& column : query.columns) {
      const auto* number = stored_type(column).as<FloatType>();
      if (number != nullptr && is_single_precision(*number))
        warn_about(query, "this driver may give only six digits of a FLOAT; cast it to DOUBLE", column.name);
    }
  }

  MySqlSession session_;
  MySqlCatalog catalog_;
};

}  // namespace

std::unique_ptr<Source> make_mysql_source(std::unique_ptr<Connection> connection) {
  return std::make_unique<MySqlSource>(std::move(connection));
}

}  // namespace sqlxml::odbc
