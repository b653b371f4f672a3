#include "base/src/output_buffer.hpp"

#include <exception>

namespace sqlxml {

OutputBuffer::OutputBuffer(Sink& sink)
    : sink_(sink), storage_(8 * piece_bytes), cursor_(storage_.data()), end_(cursor_ + storage_.size()) {}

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
    // The caller is already reporting the first failure, which may be this very sink's.
  }
}

void OutputBuffer::make_room(std::size_t size) {
  flush();
  if (size <= storage_.size()) return;
  storage_.resize(size);
  cursor_ = storage_.data();
  end_ = cursor_ + size;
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
