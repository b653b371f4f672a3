#include "base/internal/input_buffer.hpp"

#include <algorithm>
#include <cstring>

namespace sqlxml {
namespace {

// The buffer starts small, because each XML value of a table is an input of its own.
constexpr std::size_t first_capacity = 512;
constexpr std::size_t steady_capacity = std::size_t{128} * 1024;

}  // namespace

std::size_t InputBuffer::read(std::span<char> buffer) {
  if (start_ == end_ && !source_ended_ && buffer.size() >= first_capacity) {
    const std::size_t size = source_.read(buffer);
    source_ended_ = size == 0;
    storage_offset_ += size;
    return size;
  }
  if (start_ == end_) fill(1);
  const std::size_t size = buffered().copy(buffer.data(), buffer.size());
  skip(size);
  return size;
}

std::optional<std::string_view> InputBuffer::read_line() {
  std::size_t searched = 0;
  std::size_t end = std::string_view::npos;
  while (end == std::string_view::npos && peek(searched + 1).size() > searched) {
    end = buffered().find('\n', searched);
    searched = buffered().size();
  }
  if (searched == 0) return std::nullopt;
  const std::string_view line = buffered().substr(0, end);
  skip(std::min(line.size() + 1, searched));
  return line;
}

std::size_t InputBuffer::fill(std::size_t wanted) {
  if (source_ended_) return end_ - start_;
  const bool was_full = end_ == storage_.size();
  if (start_ > 0) {
    std::memmove(storage_.data(), storage_.data() + start_, end_ - start_);
    storage_offset_ += start_;
    end_ -= start_;
    start_ = 0;
  }
  if (was_full && storage_.size() < steady_capacity) {
    storage_.resize(std::max(first_capacity, 2 * storage_.size()));
  }
  while (end_ < wanted && !source_ended_) {
    if (end_ == storage_.size()) storage_.resize(2 * end_);
    const std::size_t size = source_.read(std::span(storage_).subspan(end_));
    source_ended_ = size == 0;
    end_ += size;
  }
  return std::min(wanted, end_);
}

}  // namespace sqlxml
