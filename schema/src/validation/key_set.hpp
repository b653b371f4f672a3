#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "base/internal/wide_hash.hpp"

namespace sqlxml::validation {

/// A set of keys, each known only by its hash. It takes 21 to 32 bytes a key, and 53 while it grows.
class KeySet {
 public:
  /// Returns false if the set has the key already.
  bool insert(WideHash key);
  bool contains(WideHash key) const { return size_ > 0 && slots_[slot_of(key)] != unused; }
  bool empty() const { return size_ == 0; }

  template <class Visit>
  void for_each(Visit visit) const {
    for (const WideHash& slot : slots_) {
      if (slot != unused) visit(slot);
    }
  }

 private:
  /// A key has this hash no more often than it has that of another key.
  static constexpr WideHash unused{};

  /// The slot that has the key, or else the one where it belongs.
  std::size_t slot_of(WideHash key) const;

  std::vector<WideHash> slots_;  ///< A hash table with linear probing.
  std::size_t size_ = 0;
  /// Gives each set an order of its own. Else copying one into another would crowd the keys at one end of the
  /// table while that is still small, and take quadratic time.
  std::uint64_t multiplier_ = 1;
};

/// A reference to a key that the document has not had yet.
struct ForwardReference {
  WideHash key;
  std::uint64_t place;  ///< See `Reporter::place`.
};

/// It is a deque so that it never needs room for a second copy.
using ForwardReferences = std::deque<ForwardReference>;

/// Calls `report` with the place of the first reference to each key that `is_known` does not know.
template <class IsKnown, class Report>
void for_each_dangling(const ForwardReferences& references, IsKnown is_known, Report report) {
  KeySet reported;
  for (const auto& [key, place] : references) {
    if (!is_known(key) && reported.insert(key)) report(place);
  }
}

}  // namespace sqlxml::validation
