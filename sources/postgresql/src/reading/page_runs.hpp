// Divides a PostgreSQL table into ranges of pages, which several connections can read at once.
#pragma once

#include "sources/dialects/internal/postgres_catalog.hpp"
#include "sources/internal/table_parts.hpp"
#include "sources/postgresql/src/connection.hpp"

namespace sqlxml::postgresql {

/// The connections of the workers. They all share the snapshot of the first, which is the source's own.
class ConnectionPool {
 public:
  ConnectionPool(Connection& first, const PostgresCatalog& catalog, std::string_view location)
      : first_(first), catalog_(catalog), location_(location) {}

  /// Tries to have `count` connections that can run `probe_sql`, and returns how many there are.
  std::size_t open(std::size_t count, const std::string& probe_sql);
  Connection& at(std::size_t worker) { return worker == 0 ? first_ : *others_.at(worker - 1); }

 private:
  std::unique_ptr<Connection> connect();

  Connection& first_;
  const PostgresCatalog& catalog_;
  std::string location_;
  std::string snapshot_;
  std::size_t max_count_ = 8;  ///< Lowered once the server refuses a connection.
  std::vector<std::unique_ptr<Connection>> others_;
};

/// Returns null unless all the table's rows are in one heap, and the server can scan a range of pages. The
/// arguments must outlive the result.
std::unique_ptr<TableParts> divide_by_pages(ConnectionPool& pool, const PostgresCatalog& catalog,
                                            const Table& table, const Shard& shard);

}  // namespace sqlxml::postgresql
