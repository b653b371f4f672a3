#pragma once

#include <memory>
#include <optional>

#include "tds/src/encryption.hpp"
#include "tds/src/packets.hpp"
#include "tds/src/socket.hpp"
#include "tds/src/tls.hpp"

namespace sqlxml::tds {

/// One connection, as a stream of messages in each direction. It stacks the layers: messages are cut into
/// packets, which may be encrypted, and those go over the socket. It is not thread-safe.
class Channel final : private ByteSource, private Sink {
 public:
  explicit Channel(std::unique_ptr<Socket> socket) : socket_(std::move(socket)) {}

  Socket& socket() { return *socket_; }
  MessageReader& in() { return reader_; }
  MessageWriter& out() { return writer_; }

  /// Runs the TLS handshake, whose records travel inside PRELOGIN messages. `protection` then applies,
  /// starting with the login.
  void start_tls(TlsSession session, Protection protection);

  /// Checks whether another message has begun to arrive, without waiting for one, and returns its type. Call
  /// it only between messages. Throws if the peer has closed the connection.
  std::optional<MessageType> waiting_message();

 private:
  std::size_t read(std::span<char> buffer) override;
  void write(std::string_view bytes) override;

  std::size_t read_encrypted(std::span<char> buffer);
  void read_first_packet();

  std::unique_ptr<Socket> socket_;
  std::optional<TlsSession> tls_;
  Protection protection_ = Protection::none;
  std::string first_packet_;  ///< The unread part of the decrypted packet, under Protection::first_packet.
  InputBuffer packets_{*this};
  MessageReader reader_{packets_};
  MessageWriter writer_{*this};
};

}  // namespace sqlxml::tds
