#pragma once

#include <filesystem>
#include <optional>

#include <sys/stat.h>

#include "base/internal/temporary_path.hpp"
#include "sqlxml/base/io.hpp"

// The files that SQLite keeps beside a database: the write-ahead log, its index, and the rollback journal.
// Each `database` here is a path without symbolic links, since SQLite puts them beside the real file.
namespace sqlxml::sqlite {

/// Whether a log or a journal may hold something that the database's own file lacks.
bool has_log(const std::filesystem::path& database);

/// Whether to open a database in WAL mode would create a log or an index that its owner cannot write. A
/// reader cannot remove them again, and they keep every writer out.
bool would_block_owner(const std::filesystem::path& database);

/// Notices a write to a file that is read without a lock.
class FileStamp {
 public:
  /// The file need not exist.
  explicit FileStamp(std::filesystem::path path);

  /// Throws if the file has been written, replaced, made or removed since.
  void check() const;

 private:
  std::filesystem::path path_;
  struct stat status_ {};
};

/// A database in the temporary folder. Its files lose their names when this goes.
class DatabaseCopy {
 public:
  explicit DatabaseCopy(ByteSource& stream);
  /// Copies the log and the journal too. Throws if any of the three changes meanwhile.
  explicit DatabaseCopy(const std::filesystem::path& database);

  const std::filesystem::path& path() const { return main_.path(); }

 private:
  TemporaryPath main_ = TemporaryPath::in_temp_directory();
  TemporaryPath log_{main_, "-wal"};
  TemporaryPath journal_{main_, "-journal"};
};

}  // namespace sqlxml::sqlite
