#pragma once

#include <deque>
#include <vector>

#include "base/internal/bytes.hpp"
#include "sqlxml/xml/name.hpp"

namespace sqlxml {

/// A small cache from the text of a qualified name to the Name that it last stood for, which saves a reader
/// validating each name again. It is a hash table with a few linear probes, in which a new entry may evict an
/// old one. The caller must check that the Name's namespace still applies.
class RecentNames {
 public:
  const Name* find(std::string_view qualified) const {
    if (slots_.empty()) return nullptr;
    for (std::size_t slot = slot_of(qualified), end = slot + max_probes;
         slot < end && slots_[slot] != nullptr; ++slot) {
      if (equal_texts(slots_[slot]->qualified(), qualified)) return slots_[slot];
    }
    return nullptr;
  }

  /// Returns the cache's copy of `name`, which is valid until the next `shrink_if_large`.
  const Name& remember(const Name& name) {
    slots_.resize(slot_count + max_probes);
    std::size_t slot = slot_of(name.qualified());
    for (const std::size_t last = slot + max_probes - 1; slot < last; ++slot) {
      if (slots_[slot] == nullptr || slots_[slot]->qualified() == name.qualified()) break;
    }
    kept_bytes_ += sizeof name + name.qualified().size() + name.namespace_uri().size();
    slots_[slot] = &names_.emplace_back(name);
    return *slots_[slot];
  }

  /// Returns whether it has dropped the names.
  bool shrink_if_large() {
    if (kept_bytes_ <= max_kept_bytes) return false;
    *this = {};
    return true;
  }

 private:
  static constexpr unsigned slot_bits = 12;
  static constexpr std::size_t slot_count = std::size_t{1} << slot_bits;
  static constexpr std::size_t max_probes = 8;
  static constexpr std::size_t max_kept_bytes = std::size_t{1} << 20U;

  static std::size_t slot_of(std::string_view text) { return hash_both_ends(text) >> (64 - slot_bits); }

  std::vector<const Name*> slots_;
  std::deque<Name> names_;
  std::size_t kept_bytes_ = 0;
};

}  // namespace sqlxml
