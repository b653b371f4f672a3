#pragma once

#include <filesystem>
#include <functional>

#include "engine/src/gateway_columns.hpp"
#include "sources/sqlite/src/database.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml::gateway {

struct Served {
  std::filesystem::path path;
  std::string name;
};

/// One state of the served file. Whatever the query, it changes nothing and opens no other database, and it
/// stops as soon as `is_interrupted` says so, which any thread may ask.
class GuardedDatabase final : public Source {
 public:
  GuardedDatabase(const Served& served, std::function<bool()> is_interrupted);

  Catalog catalog() override;
  Table describe_query(std::string_view sql) override;
  void prepare(std::span<Table> tables) override;
  std::unique_ptr<RowReader> read_rows(const Table& table) override;

  /// Settles the types of a table as an export does, and in the same pass finds what suits its values in TDS.
  std::vector<WireTypeChooser> inspect(Table& table);

 private:
  void make_system_tables();

  sqlite::Database database_;
  std::string name_;
  std::function<bool()> is_interrupted_;
  bool has_system_tables_ = false;
};

}  // namespace sqlxml::gateway
