#pragma once

#include <array>
#include <bit>
#include <compare>
#include <cstdint>
#include <string>
#include <string_view>

namespace sqlxml {

/// A hash that stands in for a key. It has 128 bits, so among a million million keys, the chance that any two
/// share one is below 10^-14.
struct WideHash {
  std::uint64_t high = 0;
  std::uint64_t low = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads the comparison that this generates.
  auto operator<=>(const WideHash&) const = default;
};

/// Appends a number to the bytes of a key, as it is in memory.
template <class Number>
void append_bits(std::string& key, Number number) {
  const auto bytes = std::bit_cast<std::array<char, sizeof number>>(number);
  key.append(bytes.data(), bytes.size());
}

/// XXH3. Its seed is random for each process, so two keys that collide in one run will not in the next.
WideHash wide_hash(std::string_view bytes);

}  // namespace sqlxml
