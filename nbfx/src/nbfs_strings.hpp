#pragma once

#include <span>
#include <string_view>

namespace sqlxml::nbfx {

/// The strings of MC-NBFS, for the ids 0, 2, 4 and so on.
std::span<const std::string_view> nbfs_strings();

}  // namespace sqlxml::nbfx
