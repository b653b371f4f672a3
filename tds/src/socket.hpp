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

/// ODBC's SQLSTATE, since the standard has none.
inline bool is_timeout(const Error& error) {
  return error.diagnostic().sqlstate == sqlstate::timeout_expired;
}

bool is_loopback(const sockaddr& address);

/// Ends the waits of other threads. It stays raised.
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
  /// Tries each address of `host`. The socket keeps the deadline.
  static std::unique_ptr<Socket> connect(const std::string& host, std::uint16_t port,
                                         std::optional<Clock::time_point> deadline);

  /// Adopts a non-blocking descriptor. `stop` must outlive this.
  Socket(int descriptor, const sockaddr& peer, const StopSignal* stop);

  const std::string& peer_name() const { return file_.name(); }
  bool is_peer_local() const { return is_peer_local_; }

  /// Past `deadline`, or after a single wait of `patience` unless that is zero, a read or write throws.
  void set_limits(std::optional<Clock::time_point> deadline, Duration patience = {});

  /// 0 at the end.
  std::size_t read(std::span<char> buffer);
  void write(std::string_view bytes);

  /// Whether a read would end at once, in any way.
  bool is_readable() const;
  /// Whether the peer has closed its side, even behind unread bytes, or the stop is raised.
  bool has_ended() const;

 private:
  void wait_for(short readiness) const;

  PosixFile file_;
  bool is_peer_local_;
  const StopSignal* stop_;
  std::optional<Clock::time_point> deadline_;
  Duration patience_{};
};

class Listener {
 public:
  Listener(const std::string& host, std::uint16_t port);

  /// HOST:PORT, in numbers.
  const std::string& address() const { return address_; }
  std::uint16_t port() const { return port_; }
  bool is_local() const { return is_local_; }

  /// Null once `stop` is raised, which also ends the waits of each socket.
  std::unique_ptr<Socket> accept(const StopSignal& stop);

 private:
  std::optional<PosixFile> file_;
  std::string address_;
  std::uint16_t port_ = 0;
  bool is_local_ = false;
};

}  // namespace sqlxml::tds
