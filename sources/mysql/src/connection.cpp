#include "sources/mysql/src/connection.hpp"

#include <new>
#include <span>
#include <utility>

#include <fcntl.h>
#include <sys/socket.h>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "sources/internal/database_error.hpp"

namespace sqlxml::mysql {
namespace {

const char* unless_empty(const std::string& text) { return text.empty() ? nullptr : text.c_str(); }

bool is_over_socket(const ConnectOptions& options) {
  return options.protocol != MYSQL_PROTOCOL_TCP && (options.host.empty() || options.host == "localhost");
}

/// Connector/C starts TLS if it is given any of these, and checks the certificate if it has an authority.
bool is_wanted(mysql_option option, TlsMode mode) {
  if (option == MYSQL_OPT_SSL_CA || option == MYSQL_OPT_SSL_CAPATH) return mode >= TlsMode::verify_ca;
  const bool is_about_tls = option != MYSQL_SERVER_PUBLIC_KEY && option != MYSQL_DEFAULT_AUTH &&
                            option != MYSQL_PLUGIN_DIR && option != MYSQL_OPT_BIND;
  return !is_about_tls || mode != TlsMode::disabled;
}

}  // namespace

Connection::Connection(const ConnectOptions& options) : handle_(mysql_init(nullptr)) {
  if (!handle_) throw std::bad_alloc();
  MYSQL* handle = handle_.get();
  set_options(options);
  if (mysql_real_connect(handle, unless_empty(options.host), unless_empty(options.user),
                         options.password.c_str(), unless_empty(options.database), options.port,
                         unless_empty(options.socket), 0) == nullptr)
    throw Error(printable(mysql_error(handle)), sqlstate::unable_to_establish_connection);
  // Unless it verifies the server's name, Connector/C goes on without TLS if the server offers none.
  if (options.tls >= TlsMode::required && mysql_get_ssl_cipher(handle) == nullptr)
    throw Error("TLS is required, but the server does not offer it",
                sqlstate::unable_to_establish_connection);
  socket_.emplace(::fcntl(mysql_get_socket(handle), F_DUPFD_CLOEXEC, 0), "the connection");
  server_ = {mariadb_connection(handle) != 0, mysql_get_server_version(handle)};
  // The server's init_connect may have changed the character set since the handshake.
  query("SET NAMES utf8mb4");
}

void Connection::set_options(const ConnectOptions& options) {
  const auto set = [&](mysql_option option, const void* value) {
    if (mysql_options(handle_.get(), option, value) != 0) throw_last_error();
  };
  set(MYSQL_SET_CHARSET_NAME, "utf8mb4");
  const unsigned never = 0;
  set(MYSQL_OPT_LOCAL_INFILE, &never);
  const unsigned protocol = options.protocol;
  set(MYSQL_OPT_PROTOCOL, &protocol);
  set(MYSQL_OPT_CONNECT_TIMEOUT, &options.connect_timeout_seconds);
  if (options.compresses) set(MYSQL_OPT_COMPRESS, nullptr);

  // Nobody can listen in on a socket, so TLS is used there only if it is asked for.
  const bool is_needless = options.tls == TlsMode::preferred && is_over_socket(options);
  const auto uses_tls = static_cast<my_bool>(options.tls != TlsMode::disabled && !is_needless);
  const auto verifies_name = static_cast<my_bool>(options.tls == TlsMode::verify_identity);
  set(MYSQL_OPT_SSL_ENFORCE, &uses_tls);
  set(MYSQL_OPT_SSL_VERIFY_SERVER_CERT, &verifies_name);
  for (const auto& [option, text] : options.texts) {
    if (is_wanted(option, options.tls)) set(option, text.c_str());
  }
}

Connection::~Connection() {
  if (abandoned_) cut();
}

void Connection::cut() const { ::shutdown(socket_->descriptor(), SHUT_RDWR); }

MYSQL* Connection::idle_handle() {
  abandoned_.reset();
  return handle_.get();
}

void Connection::throw_last_error() const {
  MYSQL* handle = handle_.get();
  throw DatabaseError(printable(mysql_error(handle)), mysql_sqlstate(handle),
                      static_cast<int>(mysql_errno(handle)));
}

std::vector<TextRow> Connection::query(const std::string& sql) {
  MYSQL* handle = idle_handle();
  if (mysql_real_query(handle, sql.data(), sql.size()) != 0) throw_last_error();
  if (mysql_field_count(handle) == 0) return {};
  const Owned<MYSQL_RES> result(mysql_store_result(handle));
  if (!result) throw_last_error();
  std::vector<std::string> names;
  for (const MYSQL_FIELD& field : std::span(mysql_fetch_fields(result.get()), mysql_num_fields(result.get())))
    names.emplace_back(field.name, field.name_length);
  std::vector<std::vector<std::string>> rows;
  while (const char* const* values = mysql_fetch_row(result.get())) {
    const unsigned long* lengths = mysql_fetch_lengths(result.get());
    std::vector<std::string>& row = rows.emplace_back(names.size());
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (values[i] != nullptr) row[i].assign(values[i], lengths[i]);
    }
  }
  return named_rows(std::move(names), std::move(rows));
}

}  // namespace sqlxml::mysql
