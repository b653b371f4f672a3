#pragma once

#include <functional>
#include <memory>
#include <mutex>

#include "sqlxml/tds/server_options.hpp"
#include "tds/internal/reply.hpp"
#include "tds/internal/requests.hpp"

namespace sqlxml::tds {

/// What answers the requests of one client that has logged in. An Error that it throws goes to the client.
class Session : public Interface {
 public:
  /// Ends each statement.
  virtual void run_batch(std::string_view sql, Reply& reply) = 0;
  /// Adds the results and the return status, but no DONEPROC.
  virtual void call(const Call& call, Reply& reply) = 0;
};

/// What all connections of a server share.
struct Service {
  ServerOptions options;
  std::string database;
  /// Called on the connection's thread, with its number.
  std::function<std::unique_ptr<Session>(std::uint16_t spid)> open_session;
  std::optional<TlsContext> tls{};
};

/// 3.3.5: the server's state machine. Throws with the reason if it drops the connection.
void serve_connection(const Service& service, std::unique_ptr<Socket> socket, std::uint16_t spid);

/// Gives each connection a thread.
class Server {
 public:
  /// Starts to listen.
  explicit Server(Service service);

  const Listener& listener() const { return listener_; }

  /// Returns after `stop`, once every connection has ended.
  void run();
  void stop() noexcept;

 private:
  void serve(std::unique_ptr<Socket> socket, std::uint16_t spid);
  void report(const std::string& peer, Diagnostic reason);

  Service service_;
  Listener listener_;
  StopSignal stop_;
  std::atomic<bool> is_stopping_ = false;
  std::mutex warning_mutex_;
};

}  // namespace sqlxml::tds
