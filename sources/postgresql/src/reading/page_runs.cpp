#include "sources/postgresql/src/reading/page_runs.hpp"

#include <utility>

#include <fmt/format.h>

#include "sources/postgresql/src/reading/copy_reader.hpp"

namespace sqlxml::postgresql {
namespace {

/// Divides a heap into runs of a fixed number of pages. The runs are dealt to the shards in turn, so the
/// shards agree on who has which run even if the table grows between their starts.
class PageRuns final : public TableParts {
 public:
  PageRuns(ConnectionPool& pool, const PostgresCatalog& catalog, const Table& table, std::uint64_t page_count,
           const Shard& shard)
      : pool_(pool),
        catalog_(catalog),
        table_(table),
        page_count_(page_count),
        next_page_((shard.number - 1) * pages_in_run),
        stride_(shard.count * pages_in_run) {}

  std::size_t open_connections(std::size_t count) override {
    return pool_.open(count,
                      catalog_.select_sql(table_, std::vector<bool>(table_.columns.size())) + " LIMIT 0");
  }

  bool has_more() const override { return next_page_ < page_count_; }

  std::unique_ptr<RowReader> next(std::size_t worker) override {
    const std::uint64_t first = next_page_;
    next_page_ += stride_;
    return read_by_copy(
        pool_.at(worker), catalog_, table_,
        fmt::format(" WHERE ctid OPERATOR(pg_catalog.>=) '({},0)' AND ctid OPERATOR(pg_catalog.<) '({},0)'",
                    first, first + pages_in_run));
  }

 private:
  static constexpr std::uint64_t pages_in_run = 96;

  ConnectionPool& pool_;
  const PostgresCatalog& catalog_;
  const Table& table_;
  std::uint64_t page_count_;
  std::uint64_t next_page_;
  std::uint64_t stride_;
};

}  // namespace

/// A failure here only means fewer workers. The server may have no connection to spare. Or the probe may time
/// out on the table's lock: if a writer is waiting for our first connection, queueing behind it would never
/// end.
std::size_t ConnectionPool::open(std::size_t count, const std::string& probe_sql) {
  std::size_t ready = 1;
  try {
    for (; ready < std::min(count, max_count_); ++ready) {
      if (others_.size() < ready) others_.push_back(connect());
      others_[ready - 1]->query(probe_sql);
    }
  } catch (const Error&) {
    if (others_.size() < ready) max_count_ = ready;
    others_.resize(ready - 1);
  }
  return ready;
}

std::unique_ptr<Connection> ConnectionPool::connect() {
  if (snapshot_.empty()) snapshot_ = single_value(first_.query("SELECT pg_catalog.pg_export_snapshot()"));
  auto other = std::make_unique<Connection>(location_, std::chrono::seconds(1));
  catalog_.join(*other, snapshot_);
  other->query("SET LOCAL lock_timeout = '1s'");
  return other;
}

std::unique_ptr<TableParts> divide_by_pages(ConnectionPool& pool, const PostgresCatalog& catalog,
                                            const Table& table, const Shard& shard) {
  constexpr int first_version_with_page_ranges = 14;
  const std::optional<std::string> heap = catalog.heap_of(table);
  if (!heap || catalog.session().major_version() < first_version_with_page_ranges) return nullptr;
  const std::string page_count_sql = fmt::format(
      "SELECT pg_catalog.pg_relation_size('{}') OPERATOR(pg_catalog./) "
      "pg_catalog.current_setting('block_size')::pg_catalog.int8",
      *heap);
  const std::uint64_t page_count = std::stoull(single_value(pool.at(0).query(page_count_sql)));
  return std::make_unique<PageRuns>(pool, catalog, table, page_count, shard);
}

}  // namespace sqlxml::postgresql
