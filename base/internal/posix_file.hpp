#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>

namespace sqlxml {

/// Owns a file descriptor, and turns errno into errors that name the file.
class PosixFile {
 public:
  /// Adopts the result of open(2) or dup(2), and throws if that failed.
  PosixFile(int descriptor, std::string name);
  PosixFile(const PosixFile&) = delete;
  PosixFile& operator=(const PosixFile&) = delete;
  ~PosixFile();

  std::size_t read(std::span<char> buffer) const;
  /// Fills all of `buffer`.
  void read_at(std::uint64_t offset, std::span<char> buffer) const;
  void write(std::string_view bytes) const;
  void close();

  int descriptor() const { return descriptor_; }
  const std::string& name() const { return name_; }

  /// Throws "cannot ACTION: " and the text of errno.
  [[noreturn]] void fail(std::string_view action) const;

 private:
  int descriptor_;
  std::string name_;
};

}  // namespace sqlxml
