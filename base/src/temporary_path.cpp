#include "base/internal/temporary_path.hpp"

#include <cstdlib>
#include <random>

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

namespace sqlxml {
namespace {

std::string random_file_name() {
  std::random_device random;
  return fmt::format(".sqlxml-{:08x}{:08x}.tmp", random(), random());
}

}  // namespace

TemporaryPath::TemporaryPath(const std::filesystem::path& directory)
    : path_(directory / random_file_name()), cleanup_([this] { ::unlink(path_.c_str()); }) {}

TemporaryPath::TemporaryPath(const TemporaryPath& other, std::string_view ending)
    : path_(other.path_.string().append(ending)), cleanup_([this] { ::unlink(path_.c_str()); }) {}

TemporaryPath::~TemporaryPath() { ::unlink(path_.c_str()); }

TemporaryPath TemporaryPath::in_temp_directory() {
  const char* directory = std::getenv("TMPDIR");
  return TemporaryPath(directory != nullptr && *directory != '\0' ? directory : "/tmp");
}

int TemporaryPath::create(mode_t mode) const {
  const auto lock = ExitCleanup::put_off();
  return ::open(path_.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, mode);
}

bool TemporaryPath::name_file(int descriptor) const {
  const std::string unnamed = fmt::format("/proc/self/fd/{}", descriptor);
  const auto lock = ExitCleanup::put_off();
  return ::linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, path_.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

std::unique_ptr<PosixFile> make_scratch_file() {
  const TemporaryPath temporary = TemporaryPath::in_temp_directory();
  const std::string name = "a temporary file in " + temporary.path().parent_path().string();
  return std::make_unique<PosixFile>(temporary.create(), name);
}

}  // namespace sqlxml
