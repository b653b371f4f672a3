#include "base/internal/wide_hash.hpp"

#include <random>

// With this, xxHash is only a header, and users of our libraries need not link it.
#define XXH_INLINE_ALL
#include <xxhash.h>

namespace sqlxml {

WideHash wide_hash(std::string_view bytes) {
  static const std::uint64_t seed = [] {
    std::random_device entropy;
    return std::uniform_int_distribution<std::uint64_t>()(entropy);
  }();
  const XXH128_hash_t hash = XXH3_128bits_withSeed(bytes.data(), bytes.size(), seed);
  return {hash.high64, hash.low64};
}

}  // namespace sqlxml
