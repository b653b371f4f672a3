#pragma once

#include <chrono>
#include <filesystem>
#include <functional>

#include "gateway/src/columns.hpp"
#include "sources/sqlite/internal/database.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml::gateway {

struct Served {
  std::filesystem::path path;
  std::string name;
  std::chrono::milliseconds query_timeout;
  std::size_t max_value_bytes;
};

/// One state of the served file. Whatever the query, it changes nothing and opens no other database, and it
/// stops at the limits, or as soon as `is_interrupted` says so, which any thread may ask.
class GuardedDatabase final : public Source {
 public:
  GuardedDatabase(const Served& served, std::function<bool()> is_interrupted);

  /// Runs all that one statement of a client does with this, on one allowance of time.
  void run_statement(const std::function<void()>& work);

  Catalog catalog() override;
  Table describe_query(std::string_view sql) override;
  void prepare(std::span<Table> tables) override;
  std::unique_ptr<RowReader> read_rows(const Table& table) override;

  /// Settles the types of a table as an export does, and in the same pass finds what suits its values in TDS.
  std::vector<WireTypeChooser> inspect(Table& table);

 private:
  using Clock = std::chrono::steady_clock;

  bool is_overdue(Clock::time_point now) const { return deadline_ && now >= *deadline_; }
  bool must_stop();
  void make_system_tables();

  sqlite::Database database_;
  Served served_;
  std::function<bool()> is_interrupted_;
  std::optional<Clock::time_point> deadline_;
  Clock::time_point next_poll_;
  bool is_writing_ = false;
  bool has_system_tables_ = false;
};

}  // namespace sqlxml::gateway
