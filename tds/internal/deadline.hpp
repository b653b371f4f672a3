#pragma once

#include <algorithm>
#include <chrono>
#include <optional>

namespace sqlxml::tds {

using Clock = std::chrono::steady_clock;
using Duration = std::chrono::milliseconds;

/// The time at which `limit` runs out, counted from now. A limit of zero means no limit, and gives nullopt.
inline std::optional<Clock::time_point> deadline_in(Duration limit) {
  // A longer limit could overflow the clock.
  constexpr Duration longest = std::chrono::years(100);
  return limit == Duration::zero() ? std::nullopt : std::optional(Clock::now() + std::min(limit, longest));
}

}  // namespace sqlxml::tds
