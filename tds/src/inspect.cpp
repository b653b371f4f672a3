#include "sqlxml/tds/inspect.hpp"

#include <deque>

#include <fmt/core.h>

#include "base/internal/ascii.hpp"
#include "base/internal/hex_source.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/output_buffer.hpp"
#include "tds/src/descriptions.hpp"
#include "tds/src/fields.hpp"
#include "tds/src/login.hpp"
#include "tds/src/packets.hpp"
#include "tds/src/prelogin.hpp"
#include "tds/src/token_stream.hpp"

namespace sqlxml::tds {
namespace {

constexpr std::size_t any_size = SIZE_MAX;

/// TLS records have the types 20 to 23, which no packet or PRELOGIN message starts with.
bool starts_tls_record(std::string_view bytes) { return !bytes.empty() && bytes[0] >= 20 && bytes[0] <= 23; }

class WithoutCommentLines final : public ByteSource {
 public:
  explicit WithoutCommentLines(ByteSource& text) : text_(text) {}

  std::size_t read(std::span<char> buffer) override {
    const std::size_t size = text_.read(buffer);
    for (char& c : buffer.first(size)) {
      is_in_comment_ = c != '\n' && (is_in_comment_ || c == '#');
      if (is_in_comment_) c = ' ';
    }
    return size;
  }

  std::string name() const override { return text_.name(); }

 private:
  ByteSource& text_;
  bool is_in_comment_ = false;
};

/// Writes the listing. The reader runs ahead of the item being listed, so packet headers wait in `unlisted_`
/// until the listing reaches their data.
class StreamListing {
 public:
  StreamListing(InputBuffer& stream, Sink& sink)
      : stream_(stream),
        out_(sink),
        messages_(stream, [this](const PacketHeader& header, std::uint64_t at) { note_packet(header, at); }) {
  }

  void list_all() {
    try {
      while (!stream_.peek(1).empty()) list_next();
    } catch (Error& error) {
      error.locate({.file = stream_.name(), .byte_offset = item_offset_});
      out_.flush();
      throw;
    }
    out_.flush();
  }

 private:
  struct Packet {
    PacketHeader header;
    std::uint64_t stream_offset;
    std::uint64_t message_offset;  ///< Where the packet's data starts within the message.
  };

  void note_packet(const PacketHeader& header, std::uint64_t stream_offset) {
    unlisted_.push_back({header, stream_offset, message_bytes_});
    message_bytes_ += header.length - PacketHeader::bytes;
  }

  /// Prepares to list the item that starts at `message_offset`. It lists the packets up to the one that has
  /// that byte, and works out the item's offset in the stream.
  void move_to(std::uint64_t message_offset) {
    for (; !unlisted_.empty() && unlisted_.front().message_offset <= message_offset; unlisted_.pop_front()) {
      packet_ = unlisted_.front();
      const PacketHeader& header = packet_.header;
      out_.append(fmt::format("{:8}  packet {}: {}, status 0x{:02X}, {} bytes, SPID {}\n",
                              packet_.stream_offset, header.number, name_of(header.type), header.status,
                              header.length, header.spid));
    }
    item_offset_ = packet_.stream_offset + PacketHeader::bytes + (message_offset - packet_.message_offset);
  }

  void add(std::string_view meaning) { out_.append(fmt::format("{:8}    {}\n", item_offset_, meaning)); }

  void list_next() {
    item_offset_ = stream_.offset();
    if (starts_tls_record(stream_.peek(1))) return list_tls_record();
    message_bytes_ = 0;
    const MessageType type = *messages_.next_message();
    move_to(0);
    if (type == MessageType::response) {
      list_response();
    } else if (const std::string message = messages_.read_all(any_size); messages_.is_withdrawn()) {
      add("a message that the client took back");
    } else {
      list_request(type, message);
    }
    move_to(message_bytes_);
  }

  void list_tls_record() {
    FieldReader in(stream_);
    in.bytes(3);
    in.bytes(in.big_endian<std::uint16_t>());
    out_.append(fmt::format("{:8}  TLS record, {} bytes\n", item_offset_, in.offset()));
    stream_.skip(in.offset());
    has_tls_ = true;
  }

  void list_response() {
    TokenReader tokens(messages_);
    // The answer to PRELOGIN is a response without tokens. Its first byte is not the type of any token.
    if (const std::string_view start = tokens.next_byte();
        start.starts_with('\0') || starts_tls_record(start)) {
      InputBuffer rest(tokens.bytes());
      return list_request(MessageType::prelogin, rest.peek(any_size));
    }
    while (!tokens.next_byte().empty()) {
      move_to(tokens.offset());
      add(describe(*tokens.next()));
    }
  }

  void list_request(MessageType type, std::string_view message) {
    switch (type) {
      case MessageType::sql_batch: return add("SQL " + printable(message));
      case MessageType::login:
        return add(has_tls_ ? "the rest of a login whose first packet is encrypted"
                            : describe(decode_login(message)));
      case MessageType::bulk_load: return list_bulk_load(message);
      case MessageType::sspi: return add("SSPI " + in_hex(message));
      case MessageType::prelogin:
        return add(starts_tls_record(message) ? fmt::format("TLS handshake, {} bytes", message.size())
                                              : describe(decode_prelogin(message)));
      case MessageType::transaction_request: {
        const TransactionRequest request = decode_transaction_request(message);
        return add(request.kind == TransactionRequest::Kind::propagate
                       ? "TM_PROPAGATE_XACT " + in_hex(request.payload)
                       : "TM_GET_DTC_ADDRESS");
      }
      case MessageType::rpc:
        for (const Call& call : decode_calls(message)) add(describe(call));
        return;
      default: FieldReader(message).expect_end();
    }
  }

  /// A capture may lack the statement that says which kind of bulk load this is. So guess: the data of
  /// WRITETEXT starts with its own length.
  void list_bulk_load(std::string_view message) {
    if (message.size() >= 4 && load_little_endian<std::uint32_t>(message.data()) == message.size() - 4)
      return add("BULK TEXT " + in_hex(decode_bulk_text(message)));
    for (FieldReader in(message); !in.at_end();) {
      move_to(in.offset());
      add(describe(read_bulk_row(in)));
    }
  }

  InputBuffer& stream_;
  OutputBuffer out_;
  MessageReader messages_;
  std::deque<Packet> unlisted_;
  Packet packet_{};
  std::uint64_t message_bytes_ = 0;
  std::uint64_t item_offset_ = 0;
  bool has_tls_ = false;
};

}  // namespace

void inspect(ByteSource& stream, Sink& listing) {
  InputBuffer raw(stream);
  const std::string_view start = raw.peek(64);
  if (!trim_left(start).starts_with('#') && !HexSource::matches(start))
    return StreamListing(raw, listing).list_all();
  WithoutCommentLines text(raw);
  HexSource hex(text);
  InputBuffer decoded(hex);
  StreamListing(decoded, listing).list_all();
}

}  // namespace sqlxml::tds
