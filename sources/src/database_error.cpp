#include "sources/internal/database_error.hpp"

#include <algorithm>
#include <array>

#include "base/internal/sqlstate.hpp"

namespace sqlxml {

bool DatabaseError::is_transient() const {
  constexpr std::array states{sqlstate::prefix::connection_exception, sqlstate::prefix::transaction_rollback,
                              sqlstate::prefix::operation_aborted,    sqlstate::memory_allocation_error,
                              sqlstate::operation_canceled,           sqlstate::prefix::timeout};
  return std::ranges::any_of(
      states, [&](std::string_view state) { return diagnostic().sqlstate.starts_with(state); });
}

}  // namespace sqlxml
