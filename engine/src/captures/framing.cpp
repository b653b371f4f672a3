#include "engine/src/captures/framing.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "engine/src/captures/sample.hpp"

namespace sqlxml::captures {

FramedBody::FramedBody(InputBuffer& input, std::uint64_t number, std::uint64_t first_size,
                       NextChunk next_chunk)
    : input_(input),
      name_(name_inside(input, fmt::format("message {}", number))),
      bytes_left_(first_size),
      next_chunk_(std::move(next_chunk)) {}

std::size_t FramedBody::read(std::span<char> buffer) {
  if (bytes_left_ == 0 && next_chunk_) bytes_left_ = next_chunk_();
  if (bytes_left_ == 0) {
    next_chunk_ = nullptr;
    return 0;
  }
  const std::size_t size = input_.read(buffer.first(std::min<std::uint64_t>(buffer.size(), bytes_left_)));
  if (bytes_left_ == to_the_end) return size;
  if (size == 0) {
    throw Error(fmt::format("the input is cut short: {} more byte(s) of a message must follow", bytes_left_),
                {}, {.file = name_for_errors(input_), .byte_offset = input_.offset()});
  }
  bytes_left_ -= size;
  return size;
}

}  // namespace sqlxml::captures
