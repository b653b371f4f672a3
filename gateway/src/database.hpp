// The gateway's connection to the file that it serves, with the limits that a client's queries run under.
#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "gateway/src/columns.hpp"
#include "sources/sqlite/internal/database_file.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml::gateway {

struct Served {
  std::filesystem::path path;
  std::string name;
  std::chrono::milliseconds query_timeout;
  std::size_t max_value_bytes;
};

/// One snapshot of the served file. No query can change anything or open another database. A query is stopped
/// when it reaches a limit, or as soon as `is_interrupted` returns true. That function may be called from any
/// thread.
class GuardedDatabase final : public Source {
 public:
  GuardedDatabase(const Served& served, std::function<bool()> is_interrupted);

  /// Runs `work`, which does everything for one statement of a client, under one time limit. An error that a
  /// limit caused is replaced by one that names the limit's option.
  void run_statement(const std::function<void()>& work);

  Catalog catalog() override;
  Table describe_query(std::string_view sql) override;
  void prepare(std::span<Table> tables) override;
  std::unique_ptr<RowReader> read_rows(const Table& table) override;

  /// Inspects a table's types as an export does. In the same pass, it chooses a TDS type for each column's
  /// values.
  std::vector<WireTypeChooser> inspect(Table& table);

 private:
  using Clock = std::chrono::steady_clock;

  bool is_overdue(Clock::time_point now) const { return deadline_ && now >= *deadline_; }
  bool must_stop();
  void make_system_tables();

  sqlite::DatabaseFile database_;
  Served served_;
  std::function<bool()> is_interrupted_;
  std::optional<Clock::time_point> deadline_;
  Clock::time_point next_poll_;
  bool is_writing_ = false;
  bool has_system_tables_ = false;
};

}  // namespace sqlxml::gateway
