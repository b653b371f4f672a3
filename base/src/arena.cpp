#include "base/internal/arena.hpp"

namespace sqlxml {
namespace {

constexpr std::size_t block_bytes = std::size_t{64} * 1024;

}  // namespace

void Arena::clear() {
  large_values_.clear();
  blocks_in_use_ = 0;
  free_ = {};
  used_bytes_ = 0;
}

char* Arena::allocate_in_new_block(std::size_t size) {
  if (size > block_bytes / 2) return large_values_.emplace_back(size).data();
  if (blocks_in_use_ == blocks_.size()) blocks_.emplace_back(block_bytes);
  const std::span<char> block = blocks_[blocks_in_use_++];
  free_ = block.subspan(size);
  return block.data();
}

}  // namespace sqlxml
