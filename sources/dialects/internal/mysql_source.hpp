#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "sources/dialects/internal/mysql_catalog.hpp"
#include "sources/dialects/internal/mysql_session.hpp"
#include "sources/internal/internal_source.hpp"

namespace sqlxml {

/// The part of a source for MariaDB or MySQL that is the same through ODBC and through Connector/C. A
/// subclass describes results and fetches rows.
class MySqlSource : public InternalSource {
 public:
  Catalog catalog() final { return catalog_.read(); }
  Table describe_query(std::string_view sql) final;

  void add_keys(std::span<Table> tables) final { catalog_.add_keys(tables, ForeignKeys::proven); }
  void add_declared_keys(std::span<Table> tables) final { catalog_.add_keys(tables, ForeignKeys::declared); }
  void find_equal_keys(const JoinSide& left, const JoinSide& right, const KeyPairHandler& on_pair) final;
  bool vouches_for_keys_on(const Table& table, const Column& /*column*/) const final {
    return catalog_.enforces_keys(table);
  }

  std::unique_ptr<RowReader> read_rows(const Table& table) final { return choose_rows(table, {}); }
  std::vector<Diagnostic> take_reading_warnings() final { return session_.take_doubts(); }

 protected:
  explicit MySqlSource(std::shared_ptr<SqlSession> connection);

  /// Adds a column to `table` for each column of the result of `sql`, without running it.
  virtual void add_result_columns(const std::string& sql, Table& table) = 0;

  MySqlSession& session() { return session_; }
  MySqlCatalog& tables() { return catalog_; }

 private:
  std::shared_ptr<SqlSession> connection_;
  MySqlSession session_;
  MySqlCatalog catalog_;
};

/// Who wrote the statement that selects these rows.
SqlAuthor author_of(const Table& table, const RowChoice& choice);

}  // namespace sqlxml
