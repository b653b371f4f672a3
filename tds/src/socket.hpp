#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>

#include "base/internal/posix_file.hpp"
#include "base/internal/sqlstate.hpp"
#include "sqlxml/base/error.hpp"
#include "tds/internal/deadline.hpp"

struct sockaddr;

namespace sqlxml::tds {

/// Timeouts have ODBC's SQLSTATE, since the standard has none for them.
inline bool is_timeout(const Error& error) {
  return error.diagnostic().sqlstate == sqlstate::timeout_expired;
}

bool is_loopback(const sockaddr& address);

/// Wakes every thread that is waiting on a Socket or Listener that watches it. It is an eventfd that is never
/// read, so once raised it stays raised.
class StopSignal {
 public:
  StopSignal();

  /// Safe in a signal handler.
  void raise() const noexcept;
  int descriptor() const { return event_.descriptor(); }

 private:
  PosixFile event_;
};

/// A TCP connection whose every wait can be bounded.
class Socket {
 public:
  /// Tries each address of `host` in turn. `deadline` also applies to later reads and writes, until
  /// `set_limits` is called.
  static std::unique_ptr<Socket> connect(const std::string& host, std::uint16_t port,
                                         std::optional<Clock::time_point> deadline);

  /// Takes ownership of a non-blocking descriptor. `stop` may be null, and must otherwise outlive this.
  Socket(int descriptor, const sockaddr& peer, const StopSignal* stop);

  const std::string& peer_name() const { return file_.name(); }
  bool is_peer_local() const { return is_peer_local_; }

  /// Makes reads and writes throw a timeout after `deadline`, or when any one wait lasts `max_wait`. A
  /// `max_wait` of zero means no limit.
  void set_limits(std::optional<Clock::time_point> deadline, Duration max_wait = {});

  /// Returns 0 when the peer has closed the connection.
  std::size_t read(std::span<char> buffer);
  void write(std::string_view bytes);

  /// Whether a read would not block, because there is data, an end of stream, an error or a stop.
  bool is_readable() const;
  /// Whether the peer has closed its side, even if there are still bytes to read, or the stop is raised.
  bool has_ended() const;

 private:
  void wait_for(short readiness) const;

  PosixFile file_;
  bool is_peer_local_;
  const StopSignal* stop_;
  std::optional<Clock::time_point> deadline_;
  Duration max_wait_{};
};

class Listener {
 public:
  Listener(const std::string& host, std::uint16_t port);

  /// The numeric HOST:PORT.
  const std::string& address() const { return address_; }
  std::uint16_t port() const { return port_; }
  bool is_local() const { return is_local_; }

  /// Waits for a connection, or returns null once `stop` is raised. The new socket watches `stop` too.
  std::unique_ptr<Socket> accept(const StopSignal& stop);

 private:
  std::optional<PosixFile> file_;
  std::string address_;
  std::uint16_t port_ = 0;
  bool is_local_ = false;
};

}  // namespace sqlxml::tds
