#include "tds/src/socket.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <climits>
#include <system_error>
#include <tuple>

#include <arpa/inet.h>
#include <fmt/core.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"

namespace sqlxml::tds {
namespace {

constexpr int socket_flags = SOCK_NONBLOCK | SOCK_CLOEXEC;

using AddressList = std::unique_ptr<addrinfo, decltype(&freeaddrinfo)>;

AddressList resolve(const std::string& host, std::uint16_t port) {
  addrinfo hints{};
  hints.ai_socktype = SOCK_STREAM;
  addrinfo* found = nullptr;
  if (const int code = ::getaddrinfo(host.c_str(), std::to_string(port).c_str(), &hints, &found); code != 0)
    throw Error(fmt::format("cannot find the host {}: {}", quote_name(host), ::gai_strerror(code)));
  return {found, &freeaddrinfo};
}

const sockaddr_in& as_ipv4(const sockaddr& address) { return reinterpret_cast<const sockaddr_in&>(address); }
const sockaddr_in6& as_ipv6(const sockaddr& address) {
  return reinterpret_cast<const sockaddr_in6&>(address);
}

std::uint16_t port_of(const sockaddr& address) {
  return ntohs(address.sa_family == AF_INET ? as_ipv4(address).sin_port : as_ipv6(address).sin6_port);
}

std::string address_text(const sockaddr& address) {
  std::array<char, INET6_ADDRSTRLEN> text{};
  if (address.sa_family == AF_INET) {
    return fmt::format("{}:{}", ::inet_ntop(AF_INET, &as_ipv4(address).sin_addr, text.data(), text.size()),
                       port_of(address));
  }
  return fmt::format("[{}]:{}", ::inet_ntop(AF_INET6, &as_ipv6(address).sin6_addr, text.data(), text.size()),
                     port_of(address));
}

/// Room for an address that a call fills in.
struct AddressBuffer {
  sockaddr* get() { return reinterpret_cast<sockaddr*>(&storage); }

  sockaddr_storage storage{};
  socklen_t size = sizeof(storage);
};

void set_option(const PosixFile& socket, int level, int name, int value) {
  if (::setsockopt(socket.descriptor(), level, name, &value, sizeof(value)) != 0)
    socket.fail("set an option");
}

struct Readiness {
  bool is_ready;
  bool is_stopped;
};

Readiness poll_once(int descriptor, short events, const StopSignal* stop, int timeout_milliseconds) {
  std::array<pollfd, 2> requests{
      {{descriptor, events, 0}, {stop == nullptr ? -1 : stop->descriptor(), POLLIN, 0}}};
  if (::poll(requests.data(), requests.size(), timeout_milliseconds) < 0 && errno != EINTR)
    throw Error("cannot wait for a connection: " + std::generic_category().message(errno));
  return {requests[0].revents != 0, requests[1].revents != 0};
}

Error timeout_error(const std::string& peer) {
  return Error("the time to wait ran out", sqlstate::timeout_expired, {.file = peer});
}

}  // namespace

bool is_loopback(const sockaddr& address) {
  if (address.sa_family == AF_INET) return ntohl(as_ipv4(address).sin_addr.s_addr) >> 24U == IN_LOOPBACKNET;
  if (address.sa_family != AF_INET6) return false;
  const in6_addr* ip = &as_ipv6(address).sin6_addr;
  return IN6_IS_ADDR_LOOPBACK(ip) || (IN6_IS_ADDR_V4MAPPED(ip) && ip->s6_addr[12] == IN_LOOPBACKNET);
}

StopSignal::StopSignal() : event_(::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), "an event") {}

void StopSignal::raise() const noexcept { std::ignore = ::eventfd_write(descriptor(), 1); }

std::unique_ptr<Socket> Socket::connect(const std::string& host, std::uint16_t port,
                                        std::optional<Clock::time_point> deadline) {
  const AddressList addresses = resolve(host, port);
  for (const addrinfo* address = addresses.get();; address = address->ai_next) {
    try {
      auto socket = std::make_unique<Socket>(::socket(address->ai_family, SOCK_STREAM | socket_flags, 0),
                                             *address->ai_addr, nullptr);
      const PosixFile& file = socket->file_;
      socket->set_limits(deadline);
      if (::connect(file.descriptor(), address->ai_addr, address->ai_addrlen) != 0 && errno != EINPROGRESS)
        file.fail("connect");
      socket->wait_for(POLLOUT);
      int failure = 0;
      socklen_t size = sizeof(failure);
      if (::getsockopt(file.descriptor(), SOL_SOCKET, SO_ERROR, &failure, &size) != 0) file.fail("connect");
      if (failure == 0) return socket;
      errno = failure;
      file.fail("connect");
    } catch (const Error& error) {
      if (address->ai_next == nullptr || is_timeout(error)) throw;
    }
  }
}

Socket::Socket(int descriptor, const sockaddr& peer, const StopSignal* stop)
    : file_(descriptor, address_text(peer)), is_peer_local_(is_loopback(peer)), stop_(stop) {
  set_option(file_, IPPROTO_TCP, TCP_NODELAY, 1);
  // The keep-alives of 3.2.2.
  set_option(file_, SOL_SOCKET, SO_KEEPALIVE, 1);
  set_option(file_, IPPROTO_TCP, TCP_KEEPIDLE, 30);
  set_option(file_, IPPROTO_TCP, TCP_KEEPINTVL, 1);
}

void Socket::set_limits(std::optional<Clock::time_point> deadline, Duration max_wait) {
  deadline_ = deadline;
  max_wait_ = max_wait;
}

std::size_t Socket::read(std::span<char> buffer) {
  for (;;) {
    wait_for(POLLIN);
    const ssize_t size = ::recv(file_.descriptor(), buffer.data(), buffer.size(), 0);
    if (size >= 0) return static_cast<std::size_t>(size);
    if (errno != EAGAIN && errno != EINTR) file_.fail("receive");
  }
}

void Socket::write(std::string_view bytes) {
  while (!bytes.empty()) {
    wait_for(POLLOUT);
    const ssize_t size = ::send(file_.descriptor(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (size >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(size));
    } else if (errno != EAGAIN && errno != EINTR) {
      file_.fail("send");
    }
  }
}

bool Socket::is_readable() const {
  const Readiness found = poll_once(file_.descriptor(), POLLIN, stop_, 0);
  return found.is_ready || found.is_stopped;
}

bool Socket::has_ended() const {
  const Readiness found = poll_once(file_.descriptor(), POLLRDHUP, stop_, 0);
  return found.is_ready || found.is_stopped;
}

// Every read and write calls this first, so the deadline and the stop apply even to a peer that is never
// idle.
void Socket::wait_for(short readiness) const {
  const Clock::time_point never = Clock::time_point::max();
  const Clock::time_point end = std::min(deadline_.value_or(never), deadline_in(max_wait_).value_or(never));
  for (;;) {
    const Duration::rep left = std::chrono::ceil<Duration>(end - Clock::now()).count();
    if (left <= 0) throw timeout_error(peer_name());
    const int timeout = static_cast<int>(std::min<Duration::rep>(left, INT_MAX));
    const Readiness found = poll_once(file_.descriptor(), readiness, stop_, timeout);
    if (found.is_stopped) throw Error("the server is stopping", {}, {.file = peer_name()});
    if (found.is_ready) return;
  }
}

Listener::Listener(const std::string& host, std::uint16_t port) {
  const AddressList address = resolve(host, port);
  const PosixFile& file = file_.emplace(::socket(address->ai_family, SOCK_STREAM | socket_flags, 0),
                                        address_text(*address->ai_addr));
  set_option(file, SOL_SOCKET, SO_REUSEADDR, 1);
  AddressBuffer bound;
  if (::bind(file.descriptor(), address->ai_addr, address->ai_addrlen) != 0 ||
      ::listen(file.descriptor(), SOMAXCONN) != 0 ||
      ::getsockname(file.descriptor(), bound.get(), &bound.size) != 0)
    file.fail("listen");
  address_ = address_text(*bound.get());
  port_ = port_of(*bound.get());
  is_local_ = is_loopback(*bound.get());
}

std::unique_ptr<Socket> Listener::accept(const StopSignal& stop) {
  while (!poll_once(file_->descriptor(), POLLIN, &stop, -1).is_stopped) {
    AddressBuffer peer;
    const int descriptor = ::accept4(file_->descriptor(), peer.get(), &peer.size, socket_flags);
    try {
      if (descriptor >= 0) return std::make_unique<Socket>(descriptor, *peer.get(), &stop);
    } catch (const Error&) {
      continue;  // The peer has gone already.
    }
    // Pause rather than fail. A shortage of descriptors or memory passes as connections end, and any other
    // error concerns only that one connection.
    constexpr int pause_milliseconds = 100;
    if (errno != EAGAIN && errno != EINTR) poll_once(-1, 0, &stop, pause_milliseconds);
  }
  return nullptr;
}

}  // namespace sqlxml::tds
