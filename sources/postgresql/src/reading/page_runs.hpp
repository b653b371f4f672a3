#pragma once

#include "sources/dialects/internal/postgres_catalog.hpp"
#include "sources/internal/table_parts.hpp"
#include "sources/postgresql/src/connection.hpp"

namespace sqlxml::postgresql {

/// Connections that share the snapshot of the first.
class ConnectionPool {
 public:
  ConnectionPool(Connection& first, const PostgresCatalog& catalog, std::string_view location)
      : first_(first), catalog_(catalog), location_(location) {}

  /// Returns how many can run `probe_sql` now, up to `count`.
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

/// Null unless the table is one heap. The arguments must outlive the result.
std::unique_ptr<TableParts> divide_by_pages(ConnectionPool& pool, const PostgresCatalog& catalog,
                                            const Table& table, const Shard& shard);

}  // namespace sqlxml::postgresql
