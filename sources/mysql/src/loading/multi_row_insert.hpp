#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "base/internal/number_text.hpp"
#include "sources/mysql/src/statement.hpp"
#include "sqlxml/mapping/value.hpp"

namespace sqlxml::mysql {

/// Sends rows by prepared INSERTs of many rows each.
///
/// LOAD DATA LOCAL is not used. MySQL 8 has it switched off, and it turns errors into warnings. Values in the
/// binary protocol also need no escaping, and a float keeps its bits.
class MultiRowInsert {
 public:
  /// `head` is the statement up to VALUES.
  MultiRowInsert(Connection& connection, std::string head, std::size_t column_count);

  /// The most bytes that one value may have.
  std::size_t max_value_bytes() const { return max_packet_bytes_; }

  /// How many of the first `row_count` rows of `values` the next statement should take. It is at least one.
  std::size_t next_row_count(std::span<const Value> values, std::size_t row_count) const;

  /// The values must be as ColumnFit gives them, row after row.
  void insert(std::span<const Value> values, std::size_t row_count);

 private:
  /// What a parameter's buffer points to, unless that is a string.
  union Slot {
    std::uint64_t integer = 0;
    double real;
    MYSQL_TIME moment;
    LexicalBuffer digits;
  };

  static MYSQL_BIND binding(const Value& value, Slot& slot);
  Statement& statement_for(std::size_t row_count);

  Connection& connection_;
  std::string head_;
  std::size_t column_count_;
  std::size_t max_packet_bytes_;
  std::map<std::size_t, Statement> statements_;  ///< By their number of rows.
  std::vector<Slot> slots_;
  std::vector<MYSQL_BIND> bindings_;
};

/// The size of text or bytes, and otherwise 0.
std::size_t string_size(const Value& value);

}  // namespace sqlxml::mysql
