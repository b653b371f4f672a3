#pragma once

#include <filesystem>
#include <optional>

#include <sys/stat.h>

#include "base/internal/temporary_path.hpp"
#include "sqlxml/base/io.hpp"

// Handles the files that SQLite keeps beside a database: the write-ahead log (-wal), its index (-shm), and
// the rollback journal. Each `database` path must be free of symbolic links, since SQLite puts these beside
// the real file.
namespace sqlxml::sqlite {

/// Whether a log or a journal may hold something that the database's own file lacks.
bool has_log(const std::filesystem::path& database);

/// Whether opening the database in WAL mode would create a -wal or -shm file that its owner cannot write. A
/// read-only connection cannot remove those files again, and they would lock every writer out.
bool would_block_owner(const std::filesystem::path& database);

/// Records a file's inode, size and modification time, to detect a write while it is read without a lock.
class FileStamp {
 public:
  /// The file need not exist.
  explicit FileStamp(std::filesystem::path path);

  /// Throws if the file has been written, replaced, created or removed since the stamp was made.
  void check() const;

 private:
  std::filesystem::path path_;
  struct stat status_ {};
};

/// A copy of a database in the temporary folder. The destructor unlinks its files, but an open connection can
/// go on reading.
class DatabaseCopy {
 public:
  explicit DatabaseCopy(ByteSource& stream);
  /// Copies the log and the journal too. Throws if any of the three files changes during the copy.
  explicit DatabaseCopy(const std::filesystem::path& database);

  const std::filesystem::path& path() const { return main_.path(); }

 private:
  TemporaryPath main_ = TemporaryPath::in_temp_directory();
  TemporaryPath log_{main_, "-wal"};
  TemporaryPath journal_{main_, "-journal"};
};

}  // namespace sqlxml::sqlite
