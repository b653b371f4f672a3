#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

namespace sqlxml {

/// A base for interfaces: objects are used through references, and never copied or moved.
class Interface {
 public:
  Interface() = default;
  Interface(const Interface&) = delete;
  Interface& operator=(const Interface&) = delete;
  virtual ~Interface() = default;
};

/// Where output goes. Writers buffer, so `write` gets large blocks.
class Sink : public Interface {
 public:
  /// Takes all of `bytes` or throws.
  virtual void write(std::string_view bytes) = 0;
};

/// Where input comes from.
class ByteSource : public Interface {
 public:
  /// Reads into the start of `buffer`, and returns the number of bytes. Returns 0 only at the end.
  virtual std::size_t read(std::span<char> buffer) = 0;

  /// The name that error messages use for this input. May be empty.
  virtual std::string name() const { return {}; }
};

class StringSink final : public Sink {
 public:
  void write(std::string_view bytes) override { text_ += bytes; }
  const std::string& str() const { return text_; }

 private:
  std::string text_;
};

/// Reads from memory that must outlive it.
class StringSource final : public ByteSource {
 public:
  explicit StringSource(std::string_view bytes) : rest_(bytes) {}

  std::size_t read(std::span<char> buffer) override {
    const std::size_t size = rest_.copy(buffer.data(), buffer.size());
    rest_.remove_prefix(size);
    return size;
  }

 private:
  std::string_view rest_;
};

}  // namespace sqlxml
