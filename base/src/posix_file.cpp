#include "base/internal/posix_file.hpp"

#include <cerrno>
#include <system_error>
#include <utility>

#include <fmt/format.h>
#include <poll.h>
#include <unistd.h>

#include "base/internal/exit_cleanup.hpp"
#include "sqlxml/base/error.hpp"

namespace sqlxml {
namespace {

/// Whether a failed call is worth repeating. Waits first if an inherited descriptor is non-blocking.
bool should_retry(int descriptor, short readiness) {
  if (errno != EAGAIN) return errno == EINTR;
  pollfd request{.fd = descriptor, .events = readiness, .revents = 0};
  return ::poll(&request, 1, -1) >= 0 || errno == EINTR;
}

}  // namespace

PosixFile::PosixFile(int descriptor, std::string name) : descriptor_(descriptor), name_(std::move(name)) {
  if (descriptor_ < 0) fail("open");
}

PosixFile::~PosixFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

std::size_t PosixFile::read(std::span<char> buffer) const {
  for (;;) {
    const ssize_t size = ::read(descriptor_, buffer.data(), buffer.size());
    // Ctrl-C also ends the program that feeds a pipe. That must not look like the normal end of the input.
    if (size == 0) ExitCleanup::wait_if_announced();
    if (size >= 0) return static_cast<std::size_t>(size);
    if (!should_retry(descriptor_, POLLIN)) fail("read");
  }
}

void PosixFile::read_at(std::uint64_t offset, std::span<char> buffer) const {
  while (!buffer.empty()) {
    const ssize_t size = ::pread(descriptor_, buffer.data(), buffer.size(), static_cast<off_t>(offset));
    if (size < 0 && errno == EINTR) continue;
    if (size <= 0) fail("read");
    offset += static_cast<std::size_t>(size);
    buffer = buffer.subspan(static_cast<std::size_t>(size));
  }
}

void PosixFile::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t size = ::write(descriptor_, bytes.data(), bytes.size());
    if (size >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(size));
    } else if (!should_retry(descriptor_, POLLOUT)) {
      fail("write");
    }
  }
}

void PosixFile::close() {
  // A network file system may report a full disk only here.
  const int descriptor = std::exchange(descriptor_, -1);
  if (::close(descriptor) != 0 && errno != EINTR) fail("write");
}

void PosixFile::fail(std::string_view action) const {
  const std::string reason = std::generic_category().message(errno);
  throw Error(fmt::format("cannot {}: {}", action, reason), {}, {.file = name_});
}

}  // namespace sqlxml
