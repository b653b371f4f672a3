#pragma once

#include <span>
#include <string>
#include <vector>

#include "mapping/internal/shape.hpp"
#include "sqlxml/mapping/value.hpp"

namespace sqlxml {

/// Turns some columns of a row into bytes that are the same if the values are. Numbers are the same whatever
/// their types, and integers keep their order. Text is the same only byte for byte: which other texts are
/// equal is for the database to say (InternalSource::find_equal_keys).
class JoinKey {
 public:
  JoinKey(const Table& table, ColumnList columns);

  /// Returns nothing if one of the values is null. The result is valid until the next call.
  std::optional<std::string_view> of_row(std::span<const Value> row);
  /// The same for the key's own values, in its order.
  std::optional<std::string_view> of_values(std::span<const Value> values);
  /// Like `of_row`, but a null is a value like any other.
  std::string_view with_nulls(std::span<const Value> row);

 private:
  void append(const Value& value, const SqlType& type);
  bool append_number(const Value& value);
  void append_text(char kind, std::string_view text);

  ColumnList columns_;
  std::vector<SqlType> types_;
  std::string key_;
  std::string cast_scratch_;
  std::string text_scratch_;
};

/// Whether two columns have types for which every database's equality is that of JoinKey.
bool is_equal_only_by_value(const Column& a, const Column& b);

/// Some values of a row for a message, such as "(id) = (7)".
std::string describe_key(const Table& table, const ColumnList& columns, std::span<const Value> row);

}  // namespace sqlxml
