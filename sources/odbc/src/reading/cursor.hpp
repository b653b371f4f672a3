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

/// The rows of one statement, fetched in blocks unless a column has no bound.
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
  Statement statement_;  ///< Last, so that it goes before the memory that it is bound to.
};

}  // namespace sqlxml::odbc
