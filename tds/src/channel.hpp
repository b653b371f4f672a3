#pragma once

#include <memory>
#include <optional>

#include "tds/src/encryption.hpp"
#include "tds/src/packets.hpp"
#include "tds/src/socket.hpp"
#include "tds/src/tls.hpp"

namespace sqlxml::tds {

/// The messages of one connection, in both directions.
class Channel final : private ByteSource, private Sink {
 public:
  explicit Channel(std::unique_ptr<Socket> socket) : socket_(std::move(socket)) {}

  Socket& socket() { return *socket_; }
  MessageReader& in() { return reader_; }
  MessageWriter& out() { return writer_; }

  /// Runs the handshake inside PRELOGIN messages. The next message is the login.
  void start_tls(TlsSession session, Protection protection);

  /// Between messages: the type of one that has begun to arrive. Throws if the peer has gone.
  std::optional<MessageType> waiting_message();

 private:
  std::size_t read(std::span<char> buffer) override;
  void write(std::string_view bytes) override;

  std::size_t read_encrypted(std::span<char> buffer);
  void read_first_packet();

  std::unique_ptr<Socket> socket_;
  std::optional<TlsSession> tls_;
  Protection protection_ = Protection::none;
  std::string first_packet_;  ///< What is unread of it, once it is decrypted.
  InputBuffer packets_{*this};
  MessageReader reader_{packets_};
  MessageWriter writer_{*this};
};

}  // namespace sqlxml::tds
