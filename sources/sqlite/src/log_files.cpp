#include "sources/sqlite/src/log_files.hpp"

#include <array>
#include <string>
#include <system_error>
#include <tuple>
#include <utility>
#include <vector>

#include <unistd.h>

#include "base/internal/posix_file.hpp"
#include "sqlxml/base/error.hpp"
#include "sqlxml/base/file.hpp"

namespace sqlxml::sqlite {
namespace {

constexpr std::size_t copy_block_bytes = 65'536;

/// Returns all zeros if there is no such file.
struct stat status_of(const std::string& path) {
  struct stat status {};
  if (::stat(path.c_str(), &status) != 0) return {};
  return status;
}

bool has_bytes(const std::string& path) { return status_of(path).st_size > 0; }

void copy_stream(ByteSource& from, const TemporaryPath& to) {
  PosixFile copy(to.create(), to.path());
  std::vector<char> block(copy_block_bytes);
  while (const std::size_t size = from.read(block)) copy.write({block.data(), size});
  copy.close();
}

void copy_unless_empty(const std::string& from, const TemporaryPath& to) {
  if (!has_bytes(from)) return;
  InputFile file(from);
  copy_stream(file, to);
}

}  // namespace

bool has_log(const std::filesystem::path& database) {
  return has_bytes(database.string() + "-wal") || has_bytes(database.string() + "-journal");
}

/// SQLite gives the new files the database's permissions. They belong to the reader, unless the reader is
/// root: then SQLite gives them to the database's owner.
bool would_block_owner(const std::filesystem::path& database) {
  const auto exists = [&](const char* ending) { return status_of(database.string() + ending).st_nlink > 0; };
  if (exists("-wal") && exists("-shm")) return false;
  const struct stat status = status_of(database);
  const bool is_foreign = ::geteuid() != 0 && ::geteuid() != status.st_uid;
  return is_foreign || (status.st_mode & S_IWUSR) == 0;
}

FileStamp::FileStamp(std::filesystem::path path) : path_(std::move(path)), status_(status_of(path_)) {}

void FileStamp::check() const {
  const auto marks = [](const struct stat& status) {
    return std::tuple(status.st_ino, status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
  };
  if (marks(status_of(path_)) == marks(status_)) return;
  throw Error("another program wrote to it while it was read without a lock; try again, or as its owner", {},
              {.file = path_});
}

DatabaseCopy::DatabaseCopy(ByteSource& stream) { copy_stream(stream, main_); }

DatabaseCopy::DatabaseCopy(const std::filesystem::path& database) {
  const std::string log = database.string() + "-wal";
  const std::string journal = database.string() + "-journal";
  const std::array stamps{FileStamp(database), FileStamp(log), FileStamp(journal)};
  copy_unless_empty(log, log_);
  copy_unless_empty(journal, journal_);
  copy_unless_empty(database, main_);
  for (const FileStamp& stamp : stamps) stamp.check();
}

}  // namespace sqlxml::sqlite
