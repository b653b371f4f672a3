// Random tables that refer to each other, by keys of integers and of text in which case does not count.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tests/support/random_values.hpp"

namespace sqlxml::test {

enum class Server { sqlite, postgresql, mariadb };

struct RandomColumn {
  enum class Kind { integer, key_text, text, decimal, date };

  std::string name;
  Kind kind;
  bool is_nullable;
};

struct RandomTable {
  /// The first column is NOT NULL, and no other table has its name. So it shows which elements are rows.
  const std::string& marker() const { return columns.front().name; }

  std::string name;
  std::vector<RandomColumn> columns{};
  std::vector<std::size_t> key{};
  std::optional<std::size_t> parent{};   ///< An earlier table, or this one. Rows never form a cycle.
  std::vector<std::size_t> reference{};  ///< The columns that refer to the parent's key.
  /// Some references are null, some have no parent, and some differ from their parent in case.
  std::vector<std::vector<std::optional<std::string>>> rows{};
};

std::vector<RandomTable> random_tables(RandomValues& random);

/// Creates and fills the tables. For PostgreSQL, a collation named `blind` must exist.
std::string script_for(const std::vector<RandomTable>& tables, Server server);

/// A query for how many rows of a table have a parent.
std::string count_children_sql(const RandomTable& table, const RandomTable& parent);

}  // namespace sqlxml::test
