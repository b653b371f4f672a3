// OutputFile writes to a draft in the target's folder, so that the final rename stays within one file system.
//
// Where it can, the draft is an O_TMPFILE file. That has no name, so it disappears however the process ends,
// even by SIGKILL. But rename needs a name, so `close` links it to a TemporaryPath. Elsewhere the draft is a
// TemporaryPath from the start.

#include <optional>
#include <tuple>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/internal/paths.hpp"
#include "base/internal/posix_file.hpp"
#include "base/internal/temporary_path.hpp"
#include "sqlxml/base/file.hpp"

namespace sqlxml {
namespace {

namespace fs = std::filesystem;

constexpr mode_t new_file_mode = 0666;

/// Returns the draft's descriptor, or -1 with errno set, also if `target` exists and is not writable. Sets
/// `draft` only if the file has a name. O_TMPFILE is used only with /proc, which naming the file needs.
int open_draft(const fs::path& target, std::optional<TemporaryPath>& draft) {
  if (::access(target.c_str(), W_OK) != 0 && errno != ENOENT) return -1;
  const fs::path directory = directory_of(target);
  if (::access("/proc/self/fd", X_OK) == 0) {
    const int descriptor = ::open(directory.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, new_file_mode);
    if (descriptor >= 0) return descriptor;
  }
  return draft.emplace(directory).create(new_file_mode);
}

void inherit_access(const fs::path& old_file, const PosixFile& new_file) {
  struct stat old {};
  if (::stat(old_file.c_str(), &old) != 0) return;
  // Any of these calls may be refused, which is not an error. Group and owner are set separately, since any
  // member of a group may give a file to it, but only root may give one to another user. Some file systems
  // have no permissions at all.
  std::ignore = ::fchown(new_file.descriptor(), static_cast<uid_t>(-1), old.st_gid);
  std::ignore = ::fchown(new_file.descriptor(), old.st_uid, static_cast<gid_t>(-1));
  std::ignore = ::fchmod(new_file.descriptor(), old.st_mode & ACCESSPERMS);
}

}  // namespace

struct OutputFile::State {
  std::optional<fs::path> target;  ///< Unset when the output is written directly.
  std::optional<TemporaryPath> draft;
  std::optional<PosixFile> file;
};

OutputFile::OutputFile(const fs::path& path) : state_(std::make_unique<State>()) {
  auto& [target, draft, file] = *state_;
  // Duplicate the descriptor rather than open the path again. A new open would have its own file offset, and
  // the shell's later output would overwrite ours.
  if (const std::optional<int> descriptor = own_descriptor(path)) {
    file.emplace(::fcntl(*descriptor, F_DUPFD_CLOEXEC, 0), path == "-" ? "standard output" : path.string());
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
  if (target && !draft) {
    draft.emplace(directory_of(*target));
    if (!draft->name_file(file->descriptor())) file->fail("write");
  }
  file->close();
}

void OutputFile::commit() {
  close();
  auto& [target, draft, file] = *state_;
  if (!draft) return;
  if (::rename(draft->path().c_str(), target->c_str()) != 0) file->fail("replace");
  draft.reset();
}

}  // namespace sqlxml
