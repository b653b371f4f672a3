#pragma once

#include <cstddef>

namespace sqlxml {

/// Limits on the input of a reader. Exceeding one is an error.
struct ReadLimits {
  /// The most elements, or nested documents, that may be open at once.
  std::size_t max_depth = 10'000;
  /// The largest size of the name tables of MS-BINXML, or of the strings of an MC-NBFSE session.
  std::size_t max_name_bytes = std::size_t{256} << 20U;
  /// The largest stored size of one value in a binary format. The default is SQL Server's own limit.
  std::size_t max_value_bytes = std::size_t{2} << 30U;
};

}  // namespace sqlxml
