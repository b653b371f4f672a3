// Runs the small queries that read a database's catalog, whichever library reaches the database.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "sqlxml/base/error.hpp"
#include "sqlxml/base/io.hpp"

namespace sqlxml {

/// One row of a catalog query, with every value as text. A null is an empty string.
///
/// Columns are read by name, in any letter case, because MySQL reports the names of information_schema in
/// upper case. An unknown name throws.
class TextRow {
 public:
  TextRow(std::shared_ptr<const std::vector<std::string>> names, std::vector<std::string> values)
      : names_(std::move(names)), values_(std::move(values)) {}

  const std::string& text(std::string_view column) const;
  /// Throws if the value is null or not an integer.
  int integer(std::string_view column) const;
  /// Whether the value is 1. Drivers print booleans in different ways, so the query must cast one to an
  /// integer.
  bool flag(std::string_view column) const { return text(column) == "1"; }

  /// The value of a row that has exactly one column, which then needs no name.
  const std::string& single_value() const;

 private:
  std::shared_ptr<const std::vector<std::string>> names_;  ///< Shared by the rows of one result.
  std::vector<std::string> values_;
};

/// Makes a result from the names of its columns and the values of each row.
std::vector<TextRow> named_rows(std::vector<std::string> names, std::vector<std::vector<std::string>> rows);

/// The first value of a result that has one column. Throws if there is no row.
std::string single_value(const std::vector<TextRow>& rows);

/// All the values of a result that has one column.
std::vector<std::string> single_column(const std::vector<TextRow>& rows);

/// The error for reading a column by a name that the result lacks.
Error no_result_column(std::string_view column);

/// The one operation of a connection that reading a catalog needs.
class SqlSession : public Interface {
 public:
  /// Runs one statement, and returns its rows if it has any.
  virtual std::vector<TextRow> query(const std::string& sql) = 0;
};

}  // namespace sqlxml
