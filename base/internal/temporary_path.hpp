#pragma once

#include <filesystem>
#include <memory>
#include <string_view>

#include <sys/types.h>

#include "base/internal/exit_cleanup.hpp"
#include "base/internal/posix_file.hpp"

namespace sqlxml {

/// A random path for a temporary file. The constructor creates no file. Whatever is at the path is unlinked
/// by the destructor, or by ExitCleanup after a signal.
class TemporaryPath {
 public:
  explicit TemporaryPath(const std::filesystem::path& directory);
  /// The path of `other` with `ending` appended.
  TemporaryPath(const TemporaryPath& other, std::string_view ending);
  TemporaryPath(const TemporaryPath&) = delete;
  TemporaryPath& operator=(const TemporaryPath&) = delete;
  ~TemporaryPath();

  /// A path in the folder that TMPDIR names, or else in /tmp.
  static TemporaryPath in_temp_directory();

  /// Creates the file. Returns a descriptor for reading and writing, or -1 with errno set.
  int create(mode_t mode = 0600) const;
  /// Links a file that was opened with O_TMPFILE to this path, by way of /proc. Returns false on failure.
  bool name_file(int descriptor) const;

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
  ExitCleanup cleanup_;
};

/// A new file in the folder for temporary files. It has no name, so it vanishes however the process ends.
std::unique_ptr<PosixFile> make_scratch_file();

}  // namespace sqlxml
