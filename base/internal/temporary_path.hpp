#pragma once

#include <filesystem>
#include <string_view>

#include <sys/types.h>

#include "base/internal/exit_cleanup.hpp"

namespace sqlxml {

/// A name that no other process will choose. What has it is unlinked when this goes, or at a signal.
class TemporaryPath {
 public:
  explicit TemporaryPath(const std::filesystem::path& directory);
  /// The name of `other` with an ending.
  TemporaryPath(const TemporaryPath& other, std::string_view ending);
  TemporaryPath(const TemporaryPath&) = delete;
  TemporaryPath& operator=(const TemporaryPath&) = delete;
  ~TemporaryPath();

  /// In the folder that TMPDIR names.
  static TemporaryPath in_temp_directory();

  /// Makes the file, and returns a descriptor to read and write it, or -1.
  int create(mode_t mode = 0600) const;
  /// Gives the name to a file of O_TMPFILE. That takes /proc.
  bool name_file(int descriptor) const;

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
  ExitCleanup cleanup_;
};

}  // namespace sqlxml
