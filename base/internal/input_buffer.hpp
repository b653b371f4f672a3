#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "sqlxml/base/io.hpp"

namespace sqlxml {

/// Adds look-ahead to a byte source. It is a ByteSource itself, which yields the bytes not yet skipped.
class InputBuffer final : public ByteSource {
 public:
  explicit InputBuffer(ByteSource& source) : source_(source) {}

  /// Returns the next `size` bytes without consuming them, or fewer at the end of the input. The view is
  /// valid until the next `peek` or `read`. The buffer grows only as bytes arrive, so a huge `size` from a
  /// corrupt length field allocates nothing by itself.
  std::string_view peek(std::size_t size) {
    if (size > end_ - start_) size = fill(size);
    return {storage_.data() + start_, size};
  }

  /// The unread bytes that are already in the buffer.
  std::string_view buffered() const { return {storage_.data() + start_, end_ - start_}; }

  /// Consumes `size` bytes, which must already be in the buffer.
  void skip(std::size_t size) { start_ += size; }

  /// Consumes the next line, and returns it without its line feed, or nullopt at the end of the input. The
  /// view is valid as long as one from `peek`.
  std::optional<std::string_view> read_line();

  std::uint64_t offset() const { return storage_offset_ + start_; }

  std::size_t read(std::span<char> buffer) override;
  std::string name() const override { return source_.name(); }

 private:
  [[gnu::noinline]] std::size_t fill(std::size_t wanted);

  ByteSource& source_;
  std::vector<char> storage_;
  std::size_t start_ = 0;
  std::size_t end_ = 0;
  std::uint64_t storage_offset_ = 0;
  bool source_ended_ = false;
};

}  // namespace sqlxml
