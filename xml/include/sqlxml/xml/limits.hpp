#pragma once

#include <cstddef>

namespace sqlxml {

/// What a reader puts up with. Going past a limit is an error.
struct ReadLimits {
  /// Open elements, and nested documents.
  std::size_t max_depth = 10'000;
  /// The name tables of MS-BINXML, or the strings of an MC-NBFSE session.
  std::size_t max_name_bytes = std::size_t{256} << 20U;
  /// One value of a binary format, as it is stored. The default is SQL Server's largest.
  std::size_t max_value_bytes = std::size_t{2} << 30U;
};

}  // namespace sqlxml
