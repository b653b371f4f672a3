#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "tests/support/process.hpp"

// Database servers of a test's own. Each listens only on a socket in its own folder, and stops with the test.
namespace sqlxml::test {

class PostgresServer {
 public:
  PostgresServer();
  PostgresServer(const PostgresServer&) = delete;
  PostgresServer& operator=(const PostgresServer&) = delete;
  ~PostgresServer() { stop(); }

  std::string url(std::string_view database = "postgres", std::string_view user = "owner") const;
  std::string odbc(std::string_view database = "postgres") const;

  /// psql's command line, printing bare values and stopping at an error.
  Arguments psql(std::string_view database = "postgres") const;

  /// Runs a script in psql, and returns what it printed, without the last line break.
  std::string sql(std::string_view script, std::string_view database = "postgres") const;

  /// The folder of its socket, which the server's account owns.
  const TempDir& dir() const { return dir_; }

  /// Stops the server, and starts it again as a read-only standby.
  void become_standby();

  /// At once, as in a crash.
  void stop();

 private:
  void start();

  TempDir dir_;
  std::optional<Process> server_;
};

enum class MySqlProduct {
  mariadb,
  any,  ///< Oracle's MySQL if SQLXML_TEST_MYSQLD names its server program, and otherwise MariaDB.
};

class MariaDbServer {
 public:
  /// Has an empty database named db. `settings` come after the usual ones.
  explicit MariaDbServer(MySqlProduct product = MySqlProduct::mariadb, const Arguments& settings = {});

  bool is_mariadb() const { return mysqld_.empty(); }
  std::string socket() const { return dir_.path("socket"); }

  /// It says that no option file is to be read.
  std::string url(std::string_view database = "db", std::string_view user = "root") const;
  std::string odbc(std::string_view database = "db", std::string_view user = "root") const;

  /// A client program's command line, up to the name of the database.
  Arguments client(const std::string& program = "mariadb") const;
  std::string sql(std::string_view script) const;

  void stop() { server_.reset(); }

 private:
  std::filesystem::path mysqld_;
  TempDir dir_;
  std::optional<Process> server_;
};

/// What to put before a command that refuses to run as root, as PostgreSQL and PgBouncer do.
Arguments as_postgres_owner();

/// Polls `condition`, and throws if it is still false after a minute.
void wait_until(const std::function<bool()>& condition);

}  // namespace sqlxml::test
