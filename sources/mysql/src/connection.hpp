#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <mysql.h>

#include "base/internal/posix_file.hpp"
#include "sources/internal/sql_session.hpp"
#include "sources/mysql/src/connect_options.hpp"

namespace sqlxml::mysql {

struct CloseHandle {
  void operator()(MYSQL* connection) const { mysql_close(connection); }
  void operator()(MYSQL_RES* result) const { mysql_free_result(result); }
  void operator()(MYSQL_STMT* statement) const { mysql_stmt_close(statement); }
};

template <class Handle>
using Owned = std::unique_ptr<Handle, CloseHandle>;

/// Which server it is. The version is as in 101106 for 10.11.6.
struct ServerVersion {
  bool is_mariadb = false;
  unsigned long number = 0;

  bool is_mariadb_since(unsigned long version) const { return is_mariadb && number >= version; }
  bool is_mysql_since(unsigned long version) const { return !is_mariadb && number >= version; }
  std::string_view product() const { return is_mariadb ? "MariaDB" : "MySQL"; }
};

/// A connection whose text is UTF-8. It never reconnects, takes one statement at a time, and gives the server
/// no local file. The server's errors are thrown as DatabaseError.
class Connection final : public SqlSession {
 public:
  explicit Connection(const ConnectOptions& options);
  ~Connection() override;

  std::vector<TextRow> query(const std::string& sql) override;

  const ServerVersion& server() const { return server_; }

  /// Whether the last statement raised any warning or note.
  bool has_warnings() const { return mysql_warning_count(handle_.get()) > 0; }

  /// The handle, free for a new command.
  MYSQL* idle_handle();

  /// Takes a statement that has unread rows. To close it means to read them all, so that waits for the next
  /// command, and is saved if there is none.
  void abandon(Owned<MYSQL_STMT> statement) { abandoned_ = std::move(statement); }

  [[noreturn]] void throw_last_error() const;

  /// Cuts the connection, so that any use of it fails. Another thread may call this.
  void cut() const;

 private:
  void set_options(const ConnectOptions& options);

  Owned<MYSQL> handle_;
  Owned<MYSQL_STMT> abandoned_;
  /// A duplicate of the socket. Connector/C closes its own at an error, and the number may then be reused.
  std::optional<PosixFile> socket_;
  ServerVersion server_;
};

}  // namespace sqlxml::mysql
