#include "tds/src/packets.hpp"

#include <fmt/core.h>

#include "base/internal/ascii.hpp"
#include "sqlxml/base/error.hpp"
#include "tds/src/fields.hpp"

namespace sqlxml::tds {
namespace {

std::optional<std::string_view> find_message_name(MessageType type) {
  switch (type) {
    case MessageType::sql_batch: return "SQL batch";
    case MessageType::login: return "login";
    case MessageType::rpc: return "RPC";
    case MessageType::response: return "response";
    case MessageType::attention: return "attention";
    case MessageType::bulk_load: return "bulk load";
    case MessageType::transaction_request: return "transaction manager request";
    case MessageType::sspi: return "SSPI";
    case MessageType::prelogin: return "pre-login";
  }
  return std::nullopt;
}

}  // namespace

std::string_view name_of(MessageType type) { return find_message_name(type).value(); }

PacketHeader decode_header(std::string_view bytes) {
  FieldReader in(bytes);
  const auto type = in.little_endian<MessageType>();
  if (!find_message_name(type))
    throw Error(fmt::format("0x{:02X} is not a packet type of TDS 4.2", octet(bytes.front())));
  const PacketHeader header{
      type, in.byte(), in.big_endian<std::uint16_t>(), in.big_endian<std::uint16_t>(), in.byte(), in.byte()};
  if (header.length < PacketHeader::bytes)
    throw Error(fmt::format("a packet's length, {}, is less than that of its header", header.length));
  return header;
}

std::string encode(const PacketHeader& header) {
  std::string out;
  append_little_endian(out, header.type);
  append_little_endian(out, header.status);
  append_big_endian(out, header.length);
  append_big_endian(out, header.spid);
  append_little_endian(out, header.number);
  append_little_endian(out, header.window);
  return out;
}

std::optional<MessageType> MessageReader::next_message() {
  if (packets_.peek(1).empty()) return std::nullopt;
  read_header(std::nullopt);
  return header_.type;
}

void MessageReader::read_header(std::optional<MessageType> continued) {
  const std::string_view bytes = packets_.peek(PacketHeader::bytes);
  try {
    if (bytes.empty()) throw Error("the stream ends before the last packet of a message");
    header_ = decode_header(bytes);
    if (continued && header_.type != *continued) {
      throw Error(fmt::format("a packet of type {} interrupts a message of type {}", name_of(header_.type),
                              name_of(*continued)));
    }
  } catch (Error& error) {
    error.locate({.byte_offset = packets_.offset()});
    throw;
  }
  if (trace_) trace_(header_, packets_.offset());
  packets_.skip(PacketHeader::bytes);
  unread_in_packet_ = header_.length - PacketHeader::bytes;
}

std::string_view MessageReader::next_piece(std::size_t max_bytes) {
  while (unread_in_packet_ == 0) {
    if ((header_.status & PacketHeader::ends_message) != 0) return {};
    read_header(header_.type);
  }
  if (packets_.peek(1).empty()) {
    throw Error(fmt::format("the stream ends {} byte(s) before the end of a packet", unread_in_packet_), {},
                {.byte_offset = packets_.offset()});
  }
  const std::string_view piece = packets_.buffered().substr(0, std::min(max_bytes, unread_in_packet_));
  packets_.skip(piece.size());
  unread_in_packet_ -= piece.size();
  return piece;
}

std::size_t MessageReader::read(std::span<char> buffer) {
  return next_piece(buffer.size()).copy(buffer.data(), buffer.size());
}

std::string MessageReader::read_all(std::size_t max_bytes) {
  std::string message;
  for (;;) {
    const std::string_view piece = next_piece(max_packet_bytes);
    if (piece.empty()) return message;
    if (piece.size() > max_bytes - message.size())
      throw Error(fmt::format("a message of type {} is over {} bytes", name_of(header_.type), max_bytes));
    message += piece;
  }
}

std::optional<std::string> MessageReader::read_or_discard(std::size_t max_bytes) {
  std::optional<std::string> message(std::in_place);
  for (;;) {
    const std::string_view piece = next_piece(max_packet_bytes);
    if (piece.empty()) return message;
    if (message && piece.size() > max_bytes - message->size()) message.reset();
    if (message) *message += piece;
  }
}

void MessageWriter::begin(MessageType type) {
  header_.type = type;
  header_.number = 0;
  unsent_.clear();
  open_packet();
}

void MessageWriter::write(std::string_view bytes) {
  constexpr std::size_t block_bytes = std::size_t{32} * 1024;
  for (;;) {
    const std::string_view piece = bytes.substr(0, packet_start_ + packet_bytes_ - unsent_.size());
    unsent_ += piece;
    bytes.remove_prefix(piece.size());
    if (bytes.empty()) return;
    close_packet(0);
    if (unsent_.size() >= block_bytes) {
      sink_.write(unsent_);
      unsent_.clear();
    }
    open_packet();
  }
}

void MessageWriter::send(MessageType type, std::string_view message) {
  begin(type);
  write(message);
  end();
}

void MessageWriter::open_packet() {
  packet_start_ = unsent_.size();
  unsent_.append(PacketHeader::bytes, '\0');
}

void MessageWriter::close_packet(std::uint8_t status) {
  header_.status = status;
  header_.length = static_cast<std::uint16_t>(unsent_.size() - packet_start_);
  ++header_.number;
  unsent_.replace(packet_start_, PacketHeader::bytes, encode(header_));
}

void MessageWriter::end_with(std::uint8_t status) {
  close_packet(status);
  sink_.write(unsent_);
}

}  // namespace sqlxml::tds
