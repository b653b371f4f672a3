#pragma once

#include <functional>
#include <memory>
#include <string>

#include "sqlxml/base/io.hpp"
#include "sqlxml/tds/server_options.hpp"
#include "tds/internal/reply.hpp"
#include "tds/internal/requests.hpp"

namespace sqlxml::tds {

/// Answers the requests of one client that has logged in. An Error that it throws is sent to the client, and
/// the connection stays open.
class Session : public Interface {
 public:
  /// Runs the statements of a batch, and calls `Reply::end_statement` after each.
  virtual void run_batch(std::string_view sql, Reply& reply) = 0;
  /// Runs a procedure, and adds its results and return status. The server adds the DONEPROC.
  virtual void call(const Call& call, Reply& reply) = 0;
};

/// What all connections of a server share.
struct Service {
  ServerOptions options;
  std::string database;
  /// Called on a connection's thread after its login. `spid` is the connection's number.
  std::function<std::unique_ptr<Session>(std::uint16_t spid)> open_session;
};

/// Accepts TCP connections, and serves each on a thread of its own.
///
/// Threads. The thread that calls `run` only accepts. A connection's thread does the login, opens a Session,
/// and answers one request at a time. Connections share only the Service and the TLS context, which do not
/// change, and the warning handler, whose calls are serialized.
///
/// Cancelling a request. A client cancels by sending an attention message while its request is running. No
/// thread waits for that message. Instead, the code that does the work polls `Reply::is_interrupted`, which
/// looks at the socket without blocking.
///
/// Stopping. Every wait on a socket also watches one StopSignal, which `stop` raises. A connection that is
/// waiting then fails at once, and a running request finds that it is interrupted at its next poll. `run`
/// joins all the threads before it returns.
class Server {
 public:
  /// Checks the options and starts to listen.
  explicit Server(Service service);
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  ~Server();

  /// The numeric HOST:PORT that the server listens on.
  const std::string& address() const;
  std::uint16_t port() const;

  /// Returns after `stop`, once every connection has ended.
  void run();
  /// May be called from any thread, or from a signal handler.
  void stop() noexcept;

 private:
  class Acceptor;
  std::unique_ptr<Acceptor> acceptor_;
};

}  // namespace sqlxml::tds
