#include "tds/internal/server.hpp"

#include <atomic>
#include <list>
#include <mutex>
#include <optional>
#include <thread>

#include <fmt/core.h>

#include "base/internal/messages.hpp"
#include "tds/src/login.hpp"
#include "tds/src/server_connection.hpp"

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
  if (options.certificate_file.empty() && (options.requires_tls || !options.key_file.empty()))
    throw Error::usage("TLS needs a certificate");
  return service;
}

std::optional<TlsContext> tls_context_for(const ServerOptions& options) {
  if (options.certificate_file.empty()) return std::nullopt;
  return TlsContext::for_server(options.certificate_file,
                                options.key_file.empty() ? options.certificate_file : options.key_file);
}

struct Worker {
  std::atomic<bool> has_ended = false;
  std::jthread thread;
};

}  // namespace

class Server::Acceptor {
 public:
  explicit Acceptor(Service service);

  const Listener& listener() const { return listener_; }
  void run();
  void stop() noexcept;

 private:
  void serve(std::unique_ptr<Socket> socket, std::uint16_t spid);
  void report(const std::string& peer, Diagnostic reason);

  Service service_;
  std::optional<TlsContext> tls_;
  Listener listener_;
  StopSignal stop_;
  std::atomic<bool> is_stopping_ = false;
  std::mutex warning_mutex_;
};

Server::Acceptor::Acceptor(Service service)
    : service_(checked(std::move(service))),
      tls_(tls_context_for(service_.options)),
      listener_(service_.options.host, service_.options.port) {
  if (!listener_.is_local() && !service_.options.requires_tls)
    report(listener_.address(), {"other machines can log in without TLS, and so show the password"});
}

void Server::Acceptor::stop() noexcept {
  is_stopping_ = true;
  stop_.raise();
}

void Server::Acceptor::run() {
  std::list<Worker> workers;
  try {
    for (std::size_t count = 0;; ++count) {
      std::unique_ptr<Socket> socket = listener_.accept(stop_);
      if (!socket) break;
      workers.remove_if([](const Worker& worker) { return worker.has_ended.load(); });
      const std::string peer = socket->peer_name();
      if (workers.size() >= service_.options.max_connections) {
        report(peer, {fmt::format("refused, since {} connections are open", workers.size())});
        continue;
      }
      // Clients read the SPID as a smallint, so it wraps round at 32767.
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
    stop();  // Destroying `workers` joins the threads, which would otherwise wait for their clients.
    throw;
  }
}

void Server::Acceptor::serve(std::unique_ptr<Socket> socket, std::uint16_t spid) {
  const std::string peer = socket->peer_name();
  try {
    serve_connection(service_, tls_ ? &*tls_ : nullptr, std::move(socket), spid);
  } catch (const Error& error) {
    Diagnostic reason = error.diagnostic();
    reason.message = "dropped: " + reason.message;
    report(peer, std::move(reason));
  } catch (const std::exception& exception) {
    report(peer, {fmt::format("dropped: {}", exception.what())});
  }
}

void Server::Acceptor::report(const std::string& peer, Diagnostic reason) {
  if (is_stopping_) return;
  reason.position.file = peer;
  const std::scoped_lock lock(warning_mutex_);
  warn(service_.options.on_warning, reason);
}

Server::Server(Service service) : acceptor_(std::make_unique<Acceptor>(std::move(service))) {}
Server::~Server() = default;

const std::string& Server::address() const { return acceptor_->listener().address(); }
std::uint16_t Server::port() const { return acceptor_->listener().port(); }
void Server::run() { acceptor_->run(); }
void Server::stop() noexcept { acceptor_->stop(); }

}  // namespace sqlxml::tds
