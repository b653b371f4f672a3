#include "tds/src/channel.hpp"

#include <array>

#include "base/internal/ascii.hpp"

namespace sqlxml::tds {

void Channel::start_tls(TlsSession session, Protection protection) {
  constexpr std::size_t max_handshake_bytes = std::size_t{128} * 1024;
  for (;;) {
    const bool is_done = session.continue_handshake();
    if (const std::string output = session.take_output(); !output.empty())
      writer_.send(MessageType::prelogin, output);
    if (is_done) break;
    // Older servers send their part of the handshake in response messages.
    const std::optional<MessageType> type = reader_.next_message();
    if (type != MessageType::prelogin && type != MessageType::response)
      throw Error("the peer broke off the TLS handshake");
    session.receive(reader_.read_all(max_handshake_bytes));
  }
  // Bytes that are already buffered came unencrypted, and would be mistaken for ones that TLS authenticated.
  if (!packets_.buffered().empty()) throw Error("unencrypted bytes follow the TLS handshake");
  tls_ = std::move(session);
  protection_ = protection;
}

std::optional<MessageType> Channel::waiting_message() {
  const bool is_decrypted = protection_ == Protection::everything && tls_->has_input();
  if (packets_.buffered().empty() && !is_decrypted && !socket_->is_readable()) return std::nullopt;
  const std::string_view start = socket_->has_ended() ? "" : packets_.peek(1);
  if (start.empty()) throw Error("the connection was closed during a request");
  return static_cast<MessageType>(octet(start.front()));
}

std::size_t Channel::read(std::span<char> buffer) {
  if (protection_ == Protection::everything) return read_encrypted(buffer);
  if (protection_ == Protection::first_packet) read_first_packet();
  if (first_packet_.empty()) return socket_->read(buffer);
  const std::size_t size = first_packet_.copy(buffer.data(), buffer.size());
  first_packet_.erase(0, size);
  return size;
}

std::size_t Channel::read_encrypted(std::span<char> buffer) {
  std::array<char, 16'384> block;  // NOLINT(*-member-init): written before it is read
  // If only the first packet is encrypted, read byte by byte, so that TLS gets none of the plain bytes after
  // it.
  const std::span<char> room =
      std::span(block).first(protection_ == Protection::everything ? block.size() : 1);
  for (;;) {
    if (const std::optional<std::size_t> size = tls_->decrypt(buffer)) return *size;
    const std::size_t size = socket_->read(room);
    if (size == 0) return 0;
    tls_->receive({room.data(), size});
  }
}

void Channel::read_first_packet() {
  const auto read_up_to = [&](std::size_t total) {
    std::size_t size = first_packet_.size();
    for (first_packet_.resize(total); size < total;) {
      const std::size_t added = read_encrypted(std::span(first_packet_).subspan(size));
      if (added == 0) throw Error("the connection was closed before the login");
      size += added;
    }
  };
  read_up_to(PacketHeader::bytes);
  read_up_to(decode_header(first_packet_).length);
  protection_ = Protection::none;
}

void Channel::write(std::string_view bytes) {
  if (protection_ != Protection::none) {
    const bool is_whole = protection_ == Protection::everything;
    const std::size_t size = is_whole ? bytes.size() : decode_header(bytes).length;
    tls_->encrypt(bytes.substr(0, size));
    socket_->write(tls_->take_output());
    bytes.remove_prefix(size);
    if (!is_whole) protection_ = Protection::none;
  }
  socket_->write(bytes);
}

}  // namespace sqlxml::tds
