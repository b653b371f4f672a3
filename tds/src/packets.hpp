#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "base/internal/input_buffer.hpp"

// Packets, and the messages that they carry (MS-SSTDS 2.2.3).
namespace sqlxml::tds {

enum class MessageType : std::uint8_t {
  sql_batch = 1,
  login = 2,
  rpc = 3,
  response = 4,
  attention = 6,
  bulk_load = 7,
  transaction_request = 14,
  sspi = 17,
  prelogin = 18,
};

/// `type` must be one of the enumerators, as it is in any header that `decode_header` accepts.
std::string_view name_of(MessageType type);

inline constexpr std::size_t min_packet_bytes = 512;
inline constexpr std::size_t max_packet_bytes = 65'535;

struct PacketHeader {
  static constexpr std::size_t bytes = 8;
  static constexpr std::uint8_t ends_message = 0x01;
  static constexpr std::uint8_t withdraws_message = 0x02;

  MessageType type{};
  std::uint8_t status = 0;
  std::uint16_t length = bytes;  ///< Includes the header.
  std::uint16_t spid = 0;
  std::uint8_t number = 0;
  std::uint8_t window = 0;
};

PacketHeader decode_header(std::string_view bytes);
std::string encode(const PacketHeader& header);

/// Joins packets into messages. As a ByteSource, it yields the bytes of the current message. If the
/// underlying stream throws, as it does at a timeout, `next_message` or `read` can be called again.
class MessageReader final : public ByteSource {
 public:
  /// Receives each packet's header, and its offset in the stream.
  using PacketTrace = std::function<void(const PacketHeader&, std::uint64_t)>;

  explicit MessageReader(InputBuffer& packets, PacketTrace trace = {})
      : packets_(packets), trace_(std::move(trace)) {}

  /// Starts the next message, or returns nullopt at the end of the stream. The previous message must have
  /// been read to its end.
  std::optional<MessageType> next_message();

  std::size_t read(std::span<char> buffer) override;

  /// Reads the rest of the message. Throws as soon as that exceeds `max_bytes`.
  std::string read_all(std::size_t max_bytes);
  /// Reads the rest of the message, but discards it and returns nullopt if it exceeds `max_bytes`.
  std::optional<std::string> read_or_discard(std::size_t max_bytes);

  /// Whether the sender asked for the message that was just read to be ignored.
  bool is_withdrawn() const { return (header_.status & PacketHeader::withdraws_message) != 0; }

 private:
  void read_header(std::optional<MessageType> continued);
  std::string_view next_piece(std::size_t max_bytes);

  InputBuffer& packets_;
  PacketTrace trace_;
  PacketHeader header_{.status = PacketHeader::ends_message};
  std::size_t unread_in_packet_ = 0;
};

/// Cuts messages into packets, and hands the sink many packets at a time.
class MessageWriter {
 public:
  explicit MessageWriter(Sink& sink) : sink_(sink) {}

  void set_packet_bytes(std::size_t size) { packet_bytes_ = size; }
  void set_spid(std::uint16_t spid) { header_.spid = spid; }

  void begin(MessageType type);
  void write(std::string_view bytes);
  void end() { end_with(PacketHeader::ends_message); }
  /// Ends the message, and asks the receiver to ignore it.
  void withdraw() { end_with(PacketHeader::ends_message | PacketHeader::withdraws_message); }

  void send(MessageType type, std::string_view message);

 private:
  void open_packet();
  void close_packet(std::uint8_t status);
  void end_with(std::uint8_t status);

  Sink& sink_;
  std::size_t packet_bytes_ = min_packet_bytes;
  PacketHeader header_;
  std::string unsent_;
  std::size_t packet_start_ = 0;  ///< Where the packet that is being filled starts in `unsent_`.
};

}  // namespace sqlxml::tds
