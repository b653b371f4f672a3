#pragma once

#include <cstddef>
#include <string_view>

#include "base/internal/lists.hpp"

// PostgreSQL's rules for names. They are the strictest of any target, so templates and inferred tables heed
// them too.
namespace sqlxml {

/// The server cuts a longer name.
inline constexpr std::size_t max_postgres_name_bytes = 63;

/// Every table has these, so no other column can have their names.
constexpr bool is_postgres_system_column(std::string_view name) {
  return is_one_of(name, "tableoid xmin cmin xmax cmax ctid");
}

}  // namespace sqlxml
