#pragma once

#include <string>
#include <vector>

#include "sqlxml/base/io.hpp"

namespace sqlxml {

/// A row of a small result, as text. A null is an empty string.
using TextRow = std::vector<std::string>;

/// A connection, as far as reading a catalog needs one.
class SqlSession : public Interface {
 public:
  /// Runs one statement, and returns its rows if it has any.
  virtual std::vector<TextRow> query(const std::string& sql) = 0;
};

}  // namespace sqlxml
