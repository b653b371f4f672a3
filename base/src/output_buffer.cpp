#include "base/internal/output_buffer.hpp"

#include <algorithm>
#include <exception>

namespace sqlxml {
namespace {

// The buffer starts small, because a document may be one short message.
constexpr std::size_t first_bytes = 4096;
constexpr std::size_t steady_bytes = 8 * OutputBuffer::piece_bytes;

}  // namespace

OutputBuffer::OutputBuffer(Sink& sink)
    : sink_(sink), storage_(first_bytes), cursor_(storage_.data()), end_(cursor_ + storage_.size()) {}

void OutputBuffer::flush() {
  const std::string_view pending(storage_.data(), cursor_);
  cursor_ = storage_.data();
  if (!pending.empty()) send(pending);
}

void OutputBuffer::abandon(std::string_view spoiler) noexcept {
  cursor_ = storage_.data();
  try {
    if (has_sent_) send(spoiler);
  } catch (const std::exception&) {
    // The caller is already reporting the first failure, which may have come from this same sink.
  }
}

void OutputBuffer::make_room(std::size_t size) {
  if (static_cast<std::size_t>(cursor_ - storage_.data()) + size > steady_bytes) flush();
  const auto used = static_cast<std::size_t>(cursor_ - storage_.data());
  if (used + size <= storage_.size()) return;
  storage_.resize(std::max(used + size, std::min(4 * storage_.size(), steady_bytes)));
  cursor_ = storage_.data() + used;
  end_ = storage_.data() + storage_.size();
}

void OutputBuffer::write_through(std::string_view bytes) {
  flush();
  send(bytes);
}

void OutputBuffer::send(std::string_view bytes) {
  has_sent_ = true;
  sink_.write(bytes);
}

}  // namespace sqlxml
