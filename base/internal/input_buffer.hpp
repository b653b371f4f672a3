#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "sqlxml/base/io.hpp"

namespace sqlxml {

/// Look-ahead over a byte source. It is itself a source, of all that has not been skipped.
class InputBuffer final : public ByteSource {
 public:
  explicit InputBuffer(ByteSource& source) : source_(source) {}

  /// The next `size` bytes, or fewer at the end; valid until the next `peek` or `read`. Memory grows with
  /// the bytes that arrive, never by `size` alone, so a false length field costs nothing.
  std::string_view peek(std::size_t size) {
    if (size > end_ - start_) size = fill(size);
    return {storage_.data() + start_, size};
  }

  /// All that can be seen without asking the source.
  std::string_view buffered() const { return {storage_.data() + start_, end_ - start_}; }

  /// Passes over bytes that `peek` has shown.
  void skip(std::size_t size) { start_ += size; }

  /// The next line without its line feed, valid as for `peek`. Unset at the end.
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
