#include <optional>
#include <tuple>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/src/posix_file.hpp"
#include "sqlxml/base/file.hpp"

namespace sqlxml {
namespace {

namespace fs = std::filesystem;

constexpr int max_symbolic_links = 40;
constexpr mode_t new_file_mode = 0666;

fs::path directory_of(const fs::path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

/// The regular file, existing or not, that `path` leads to. There is none for a device or a FIFO, or for
/// /dev/stdout and its like, where a rename would undo the shell's redirection.
std::optional<fs::path> replaceable_target(fs::path path) {
  std::error_code ignored;
  for (int hop = 0; hop < max_symbolic_links && fs::is_symlink(path, ignored); ++hop) {
    if (fs::canonical(directory_of(path), ignored).string().starts_with("/proc/")) return std::nullopt;
    path = directory_of(path) / fs::read_symlink(path, ignored);
  }
  const fs::file_type type = fs::symlink_status(path, ignored).type();
  if (type != fs::file_type::regular && type != fs::file_type::not_found) return std::nullopt;
  return path.has_filename() ? std::optional(path) : std::nullopt;
}

/// Prefers a file without a name, which vanishes however the process ends. Naming it later takes /proc.
int open_draft(const fs::path& target, TemporaryPath& draft) {
  if (::access(target.c_str(), W_OK) != 0 && errno != ENOENT) return -1;
  const fs::path directory = directory_of(target);
  if (::access("/proc/self/fd", X_OK) == 0) {
    const int descriptor = ::open(directory.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, new_file_mode);
    if (descriptor >= 0) return descriptor;
  }
  const fs::path path = TemporaryPath::choose(directory);
  const int descriptor = ::open(path.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, new_file_mode);
  if (descriptor >= 0) draft.adopt(path);
  return descriptor;
}

void inherit_access(const fs::path& old_file, const PosixFile& new_file) {
  struct stat old {};
  if (::stat(old_file.c_str(), &old) != 0) return;
  // Either may be refused: only root gives files away, and some file systems have no permissions.
  std::ignore = ::fchown(new_file.descriptor(), old.st_uid, old.st_gid);
  std::ignore = ::fchmod(new_file.descriptor(), old.st_mode & ACCESSPERMS);
}

}  // namespace

struct OutputFile::State {
  std::optional<fs::path> target;  ///< Unset when the output is written directly.
  TemporaryPath draft;
  std::optional<PosixFile> file;
};

OutputFile::OutputFile(const fs::path& path) : state_(std::make_unique<State>()) {
  auto& [target, draft, file] = *state_;
  if (path == "-") {
    file.emplace(::fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0), "standard output");
    return;
  }
  target = replaceable_target(path);
  if (target) {
    file.emplace(open_draft(*target, draft), path);
    inherit_access(*target, *file);
  } else {
    file.emplace(::open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC), path);
  }
}

OutputFile::~OutputFile() = default;

void OutputFile::write(std::string_view bytes) { state_->file->write(bytes); }

void OutputFile::close() {
  auto& [target, draft, file] = *state_;
  if (file->descriptor() < 0) return;
  if (target && draft.path().empty()) {
    const fs::path path = TemporaryPath::choose(directory_of(*target));
    const std::string unnamed = fmt::format("/proc/self/fd/{}", file->descriptor());
    if (::linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) != 0) {
      file->fail("write");
    }
    draft.adopt(path);
  }
  file->close();
}

void OutputFile::commit() {
  close();
  auto& [target, draft, file] = *state_;
  if (draft.path().empty()) return;
  if (::rename(draft.path().c_str(), target->c_str()) != 0) file->fail("replace");
  draft.release();
}

bool is_same_file(const fs::path& a, const fs::path& b) {
  std::error_code ignored;
  if (fs::exists(a, ignored)) return fs::is_regular_file(a, ignored) && fs::equivalent(a, b, ignored);
  const std::optional<fs::path> first = replaceable_target(a);
  const std::optional<fs::path> second = replaceable_target(b);
  return first && second && first->filename() == second->filename() &&
         fs::equivalent(directory_of(*first), directory_of(*second), ignored);
}

}  // namespace sqlxml
