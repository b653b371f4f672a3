#pragma once

#include <string_view>
#include <vector>

#include "base/internal/bytes.hpp"
#include "sqlxml/base/io.hpp"

namespace sqlxml {

/// The buffer in front of a sink. A formatter reserves its largest size, writes unchecked, and commits.
/// The destructor does not flush, so output that was cut short cannot look complete.
class OutputBuffer {
 public:
  /// Writers cut a long value into pieces of this size. A piece still fits the buffer if escaping makes it
  /// six times as long.
  static constexpr std::size_t piece_bytes = std::size_t{24} * 1024;

  explicit OutputBuffer(Sink& sink);
  OutputBuffer(const OutputBuffer&) = delete;
  OutputBuffer& operator=(const OutputBuffer&) = delete;
  ~OutputBuffer() = default;

  /// Returns room for `size` bytes. Write there, and pass the end to `commit` before any other call.
  char* reserve(std::size_t size) {
    if (size > static_cast<std::size_t>(end_ - cursor_)) make_room(size);
    return cursor_;
  }
  void commit(char* end) { cursor_ = end; }

  void put(char c) {
    *reserve(1) = c;
    ++cursor_;
  }

  void append(std::string_view bytes) {
    if (bytes.size() > piece_bytes) {
      write_through(bytes);
    } else {
      commit(copy_text(reserve(bytes.size()), bytes));
    }
  }

  void flush();

  /// Discards the buffered bytes after a failure. If part of the document has reached the sink already, this
  /// also sends `spoiler`: bytes that make any prefix of a document malformed.
  void abandon(std::string_view spoiler) noexcept;

 private:
  [[gnu::noinline]] void make_room(std::size_t size);
  [[gnu::noinline]] void write_through(std::string_view bytes);
  void send(std::string_view bytes);

  Sink& sink_;
  std::vector<char> storage_;
  char* cursor_;
  char* end_;
  bool has_sent_ = false;
};

}  // namespace sqlxml
