#include "tests/support/servers.hpp"

#include <chrono>
#include <csignal>
#include <cstdlib>
#include <thread>

#include <fmt/format.h>
#include <unistd.h>

namespace sqlxml::test {
namespace {

std::string postgres_program(std::string_view name) {
  std::filesystem::path newest;
  for (const auto& version : std::filesystem::directory_iterator("/usr/lib/postgresql")) {
    if (std::filesystem::exists(version.path() / "bin" / name)) newest = std::max(newest, version.path());
  }
  return newest / "bin" / name;
}

std::string without_last_line_break(std::string text) {
  if (text.ends_with('\n')) text.pop_back();
  return text;
}

}  // namespace

Arguments as_postgres_owner() {
  return ::geteuid() == 0 ? words("setpriv --reuid postgres --regid postgres --clear-groups") : Arguments{};
}

void wait_until(const std::function<bool()>& condition) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) throw std::runtime_error("waited a minute in vain");
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
}

PostgresServer::PostgresServer() {
  if (::geteuid() == 0) output_of({"chown", "postgres", dir_.path()});
  const std::string data = dir_.path("data");
  output_of(as_postgres_owner() + Arguments{postgres_program("initdb"), "-D", data} +
            words("-U owner -E UTF8 --no-locale --no-sync -A trust"));
  // Only the role named guarded needs its password.
  dir_.write("data/pg_hba.conf", "local all guarded scram-sha-256\nlocal all all trust\n");
  start();
}

void PostgresServer::become_standby() {
  server_->end_by(SIGINT);
  dir_.write("data/standby.signal", "");
  start();
}

void PostgresServer::start() {
  server_.emplace(as_postgres_owner() + Arguments{postgres_program("postgres"), "-D", dir_.path("data"), "-k",
                                                  dir_.path(), "-h", "", "-p", "5432", "-F"});
  wait_until([&] { return run({postgres_program("pg_isready"), "-d", url()}).status == 0; });
}

std::string PostgresServer::url(std::string_view database, std::string_view user) const {
  return fmt::format("postgresql://{}@/{}?host={}&port=5432", user, database, dir_.path());
}

std::string PostgresServer::odbc(std::string_view database) const {
  return fmt::format("odbc:Driver=PostgreSQL Unicode;Servername={};Port=5432;Database={};UID=owner;CommLog=0",
                     dir_.path(), database);
}

Arguments PostgresServer::psql(std::string_view database) const {
  return words("psql -X -q -A -t -v ON_ERROR_STOP=1") + Arguments{url(database) + "&client_encoding=UTF8"};
}

std::string PostgresServer::sql(std::string_view script, std::string_view database) const {
  return without_last_line_break(output_of(psql(database), script));
}

void PostgresServer::stop() {
  if (server_) server_->end_by(SIGQUIT);
  server_.reset();
}

MariaDbServer::MariaDbServer(MySqlProduct product, const Arguments& settings) {
  if (const char* mysqld = std::getenv("SQLXML_TEST_MYSQLD");
      mysqld != nullptr && product == MySqlProduct::any)
    mysqld_ = mysqld;
  Arguments usual{"--no-defaults", "--datadir=" + dir_.path("data"), "--loose-innodb-log-file-size=16M",
                  "--innodb-flush-method=nosync"};
  // A server that starts deletes the temporary tables that it finds, even another's.
  usual.push_back("--tmpdir=" + dir_.path());
  if (::geteuid() == 0) usual.emplace_back("--user=root");
  if (is_mariadb()) {
    output_of(Arguments{"mariadb-install-db"} + usual +
              words("--auth-root-authentication-method=normal --skip-test-db"));
  } else {
    const std::string base = mysqld_.parent_path().parent_path();
    usual = usual +
            Arguments{"--basedir=" + base, "--lc-messages-dir=" + base + "/share/mysql", "--loose-mysqlx=0"};
    output_of(Arguments{mysqld_} + usual + Arguments{"--initialize-insecure"});
  }
  server_.emplace(Arguments{is_mariadb() ? "/usr/sbin/mariadbd" : mysqld_} + usual +
                  Arguments{"--skip-networking", "--socket=" + socket(), "--character-set-server=utf8mb4",
                            "--default-time-zone=+05:30"} +
                  settings);
  wait_until([&] { return run(client() + Arguments{"-e", "CREATE DATABASE db"}).status == 0; });
}

std::string MariaDbServer::url(std::string_view database, std::string_view user) const {
  return fmt::format("mysql://{}@localhost/{}?socket={}&no-defaults", user, database, socket());
}

std::string MariaDbServer::odbc(std::string_view database, std::string_view user) const {
  return fmt::format("odbc:Driver=MariaDB Unicode;SOCKET={};USER={};DATABASE={}", dir_.path("socket"), user,
                     database);
}

Arguments MariaDbServer::client(const std::string& program) const {
  return {program, "--no-defaults", "--socket=" + dir_.path("socket"), "--user=root",
          "--default-character-set=utf8mb4"};
}

std::string MariaDbServer::sql(std::string_view script) const {
  return without_last_line_break(
      output_of(client() + words("--batch --binary-mode --skip-column-names db"), script));
}

}  // namespace sqlxml::test
