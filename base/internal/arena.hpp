#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "base/internal/bytes.hpp"

namespace sqlxml {

/// Memory for many small values that are all freed at once. `clear` keeps the blocks for reuse.
class Arena {
 public:
  Arena() = default;
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena() = default;

  /// Returns `size` bytes, not aligned, which stay valid until `clear`.
  char* allocate(std::size_t size) {
    used_bytes_ += size;
    if (size > free_.size()) return allocate_in_new_block(size);
    char* room = free_.data();
    free_ = free_.subspan(size);
    return room;
  }

  [[gnu::always_inline]] std::string_view copy(std::string_view text) {
    char* room = allocate(text.size());
    copy_text(room, text);
    return {room, text.size()};
  }

  std::size_t used_bytes() const { return used_bytes_; }
  void clear();

 private:
  char* allocate_in_new_block(std::size_t size);

  std::vector<std::vector<char>> blocks_;
  std::vector<std::vector<char>> large_values_;
  std::size_t blocks_in_use_ = 0;
  std::span<char> free_;
  std::size_t used_bytes_ = 0;
};

}  // namespace sqlxml
