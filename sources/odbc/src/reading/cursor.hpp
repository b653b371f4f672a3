#pragma once

// The rows of a statement, as batches.

#include <cstddef>
#include <string>
#include <vector>

#include "sources/odbc/src/connection.hpp"
#include "sources/odbc/src/reading/bound_block.hpp"
#include "sources/odbc/src/reading/transfers.hpp"
#include "sources/odbc/src/statement.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml::odbc {

/// Reads the rows of one statement. They are fetched in blocks, unless a column has unlimited length.
class Cursor final : public RowReader {
 public:
  Cursor(const Connection& connection, const std::string& sql, std::vector<Transfer> transfers);

  void read(RowBatch& batch) override;

 private:
  bool fetch_block();
  void read_row(RowBatch& batch);

  std::vector<Transfer> transfers_;
  BoundBlock block_;
  std::size_t fetched_ = 0;
  std::size_t next_ = 0;
  bool has_ended_ = false;
  std::string long_value_;
  std::string scratch_;
  Statement statement_;  ///< Declared last, so that it is freed before the memory that is bound to it.
};

}  // namespace sqlxml::odbc
