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

/// A path that is unlinked when this goes, unless released.
class TemporaryPath {
 public:
  TemporaryPath() = default;
  TemporaryPath(const TemporaryPath&) = delete;
  TemporaryPath& operator=(const TemporaryPath&) = delete;
  ~TemporaryPath();

  /// A name in `directory` that no other process will choose.
  static std::filesystem::path choose(const std::filesystem::path& directory);

  void adopt(std::filesystem::path path) { path_ = std::move(path); }
  void release() { path_.clear(); }
  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace sqlxml
