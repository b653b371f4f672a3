#include "schema/src/validation/key_set.hpp"

#include <utility>

#include "base/internal/decimal.hpp"

namespace sqlxml::validation {

bool KeySet::insert(WideHash key) {
  if (slots_.empty()) multiplier_ = key.low | 1U;
  if (4 * size_ >= 3 * slots_.size()) {
    const std::vector<WideHash> old = std::exchange(slots_, std::vector<WideHash>(2 * size_ + 8));
    for (const WideHash& slot : old) {
      if (slot != unused) slots_[slot_of(slot)] = slot;
    }
  }
  WideHash& slot = slots_[slot_of(key)];
  if (slot != unused) return false;
  slot = key;
  ++size_;
  return true;
}

std::size_t KeySet::slot_of(WideHash key) const {
  const std::uint64_t rank = key.high * multiplier_;  // It is meant to wrap round.
  // Scaling keeps the keys in one order at any size, so growing reads and writes memory in sequence.
  auto slot = static_cast<std::size_t>(Uint128{rank} * slots_.size() >> 64U);
  while (slots_[slot] != key && slots_[slot] != unused) slot = slot + 1 == slots_.size() ? 0 : slot + 1;
  return slot;
}

}  // namespace sqlxml::validation
