#include "tds/internal/server.hpp"

#include <list>
#include <thread>

#include <fmt/core.h>

#include "base/internal/messages.hpp"

namespace sqlxml::tds {
namespace {

Service checked(Service service) {
  const ServerOptions& options = service.options;
  for (const std::string& secret : {options.user, options.password}) {
    if (secret.empty() || secret.size() > Login::max_name_bytes)
      throw Error::usage("the server needs a user and a password, each of 1 to 30 bytes");
  }
  if (options.max_connections == 0 || options.idle_timeout <= Duration::zero())
    throw Error::usage("the limits on connections and on idle time must be above zero");
  if (!options.certificate_file.empty()) {
    service.tls = TlsContext::for_server(
        options.certificate_file, options.key_file.empty() ? options.certificate_file : options.key_file);
  } else if (options.requires_tls || !options.key_file.empty()) {
    throw Error::usage("TLS needs a certificate");
  }
  return service;
}

struct Worker {
  std::atomic<bool> has_ended = false;
  std::jthread thread;
};

}  // namespace

Server::Server(Service service)
    : service_(checked(std::move(service))), listener_(service_.options.host, service_.options.port) {
  if (!listener_.is_local() && !service_.options.requires_tls)
    report(listener_.address(), {"other machines can log in without TLS, and so show the password"});
}

void Server::stop() noexcept {
  is_stopping_ = true;
  stop_.raise();
}

void Server::run() {
  std::list<Worker> workers;
  try {
    for (std::size_t count = 0; std::unique_ptr<Socket> socket = listener_.accept(stop_); ++count) {
      workers.remove_if([](const Worker& worker) { return worker.has_ended.load(); });
      const std::string peer = socket->peer_name();
      if (workers.size() >= service_.options.max_connections) {
        report(peer, {fmt::format("refused, since {} connections are open", workers.size())});
        continue;
      }
      // Clients read it as a smallint.
      const auto spid = static_cast<std::uint16_t>(count % INT16_MAX + 1);
      Worker& worker = workers.emplace_back();
      try {
        worker.thread = std::jthread([this, &worker, spid, owned = std::move(socket)]() mutable {
          serve(std::move(owned), spid);
          worker.has_ended = true;
        });
      } catch (const std::system_error& error) {
        workers.pop_back();
        report(peer, {fmt::format("refused, for want of a thread: {}", error.what())});
      }
    }
  } catch (...) {
    stop();  // Or the workers would never be joined.
    throw;
  }
}

void Server::serve(std::unique_ptr<Socket> socket, std::uint16_t spid) {
  const std::string peer = socket->peer_name();
  try {
    serve_connection(service_, std::move(socket), spid);
  } catch (const Error& error) {
    Diagnostic reason = error.diagnostic();
    reason.message = "dropped: " + reason.message;
    report(peer, std::move(reason));
  } catch (const std::exception& exception) {
    report(peer, {fmt::format("dropped: {}", exception.what())});
  }
}

void Server::report(const std::string& peer, Diagnostic reason) {
  if (is_stopping_) return;
  reason.position.file = peer;
  const std::scoped_lock lock(warning_mutex_);
  warn(service_.options.on_warning, reason);
}

}  // namespace sqlxml::tds
