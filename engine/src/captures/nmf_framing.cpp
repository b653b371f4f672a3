// The client sends     Version Mode Via Encoding PreambleEnd Envelope... End
// and the server       PreambleAck Envelope... End
// The server may send a Fault in place of any record. A pooled connection starts again after End.
#include "engine/src/captures/nmf_framing.hpp"

#include <array>
#include <utility>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "engine/src/captures/sample.hpp"

namespace sqlxml::captures {
namespace {

enum class NmfRecord : std::uint8_t {
  version,
  mode,
  via,
  known_encoding,
  extensible_encoding,
  unsized_envelope,
  sized_envelope,
  end,
  fault,
  upgrade_request,
  upgrade_response,
  preamble_ack,
  preamble_end,
};

constexpr auto nmf_record_names = std::to_array<std::string_view>(
    {"Version", "Mode", "Via", "KnownEncoding", "ExtensibleEncoding", "UnsizedEnvelope", "SizedEnvelope",
     "End", "Fault", "UpgradeRequest", "UpgradeResponse", "PreambleAck", "PreambleEnd"});

/// The modes are numbered from 1.
constexpr auto nmf_mode_names =
    std::to_array<std::string_view>({"singleton unsized", "duplex", "simplex", "singleton sized"});
constexpr std::size_t simplex_mode = 3;
constexpr std::size_t singleton_sized_mode = 4;

constexpr auto nmf_known_encodings = std::to_array<std::string_view>({
    "text/xml; charset=utf-8",
    "text/xml; charset=utf-16le",
    "text/xml; charset=utf-16be",
    "application/soap+xml; charset=utf-8",
    "application/soap+xml; charset=utf-16le",
    "application/soap+xml; charset=utf-16be",
    "multipart/related",
    binary_content_type,
    session_content_type,
});

class NmfFraming final : public Framing {
 public:
  NmfFraming(InputBuffer& input, DiagnosticHandler on_warning, RecordTrace trace)
      : input_(input), on_warning_(std::move(on_warning)), trace_(std::move(trace)) {}

  std::optional<FramedMessage> next() override {
    while (!input_.peek(1).empty()) {
      if (stage_ == Stage::closed) {
        read_opening();
      } else if (std::unique_ptr<ByteSource> body = read_record()) {
        return FramedMessage{.body = std::move(body),
                             .content_type = content_type_,
                             .sender = sender_.value_or(Sender::client),
                             .starts_connection = std::exchange(is_new_connection_, false)};
      }
    }
    start_field();
    if (stage_ == Stage::open)
      warn_of("the net.tcp stream has no End record, so later messages may be missing");
    return std::nullopt;
  }

 private:
  enum class Stage {
    closed,
    open,
    faulted,       ///< Only End may follow, and need not.
    bare_message,  ///< In the singleton sized mode, the rest is one message without an envelope.
  };

  Position position() const { return {.file = name_for_errors(input_), .byte_offset = field_offset_}; }
  Error error(std::string message) const { return Error(std::move(message), {}, position()); }
  void warn_of(std::string message) const {
    warn(on_warning_, {std::move(message), std::string(sqlstate::warning), position()});
  }

  void start_field() {
    field_offset_ = input_.offset();
    field_.clear();
  }

  std::string_view read_bytes(std::size_t size) {
    const std::string_view bytes = input_.peek(size);
    if (bytes.size() < size) throw error("the input is cut short in the framing of the net.tcp stream");
    field_ += bytes;
    input_.skip(size);
    return bytes;
  }

  std::size_t read_byte() { return octet(read_bytes(1).front()); }

  /// A size has up to 31 bits, seven to a byte, low bits first.
  std::uint64_t read_size() {
    constexpr unsigned max_bits = 31;
    std::uint64_t size = 0;
    for (unsigned shift = 0; shift < max_bits; shift += 7) {
      const std::uint64_t next = read_byte();
      size |= (next & 0x7FU) << shift;
      if (next < 0x80 && (size >> max_bits) == 0) return size;
    }
    throw error("a size in the net.tcp stream has more than 31 bits");
  }

  std::string read_string() {
    constexpr std::uint64_t max_bytes = std::uint64_t{64} * 1024;
    const std::uint64_t size = read_size();
    if (size > max_bytes) throw error(fmt::format("a string of {} bytes is too long for MC-NMF", size));
    std::string text(read_bytes(size));
    explain(fmt::format("'{}'", printable(text)));
    return text;
  }

  NmfRecord read_type() {
    start_field();
    const std::size_t type = read_byte();
    if (type >= nmf_record_names.size())
      throw error(fmt::format("0x{:02X} is not a record of a net.tcp stream (MC-NMF)", type));
    return static_cast<NmfRecord>(type);
  }

  std::string_view record_name() const { return nmf_record_names.at(octet(field_.front())); }

  void explain(std::string_view detail = {}) const {
    if (!trace_) return;
    trace_(field_offset_, field_,
           fmt::format("MC-NMF {}{}{}", record_name(), detail.empty() ? "" : " ", detail));
  }

  Error misplaced() const {
    const auto type = static_cast<NmfRecord>(field_.front());
    const bool is_servers = type == NmfRecord::preamble_ack || type == NmfRecord::upgrade_response;
    if (is_servers && sender_ == Sender::client)
      return error("the net.tcp stream has both directions of a connection; save one direction at a time");
    return error(fmt::format("the record {} cannot be here in a net.tcp stream (MC-NMF)", record_name()));
  }

  Error upgraded(std::string_view protocol) const {
    return error(
        fmt::format("the net.tcp connection is upgraded to {}, which cannot be decoded; capture it with "
                    "the security mode None",
                    protocol));
  }

  void expect(NmfRecord type) {
    if (read_type() != type) throw misplaced();
  }

  void read_opening() {
    const NmfRecord type = read_type();
    if (!sender_) sender_ = type == NmfRecord::version ? Sender::client : Sender::server;
    stage_ = Stage::open;
    is_new_connection_ = true;
    if (sender_ == Sender::client) {
      if (type != NmfRecord::version) throw misplaced();
      read_preamble();
    } else if (type == NmfRecord::fault) {
      read_fault();
    } else if (type == NmfRecord::upgrade_response) {
      explain();
      throw upgraded("TLS or Negotiate");
    } else if (type == NmfRecord::preamble_ack) {
      explain();
    } else {
      throw misplaced();
    }
  }

  /// The type of the Version record has been read.
  void read_preamble() {
    const std::size_t major = read_byte();
    const std::size_t minor = read_byte();
    if (major != 1) throw error(fmt::format("version {}.{} of MC-NMF is not supported", major, minor));
    explain(fmt::format("{}.{}", major, minor));

    expect(NmfRecord::mode);
    const std::size_t mode = read_byte();
    if (mode == 0 || mode > nmf_mode_names.size()) throw error(fmt::format("MC-NMF has no mode {}", mode));
    explain(nmf_mode_names.at(mode - 1));

    expect(NmfRecord::via);
    read_string();
    content_type_ = read_encoding();
    if (mode == singleton_sized_mode) {
      stage_ = Stage::bare_message;
      return;
    }
    // The grammar in WCF's source has no PreambleEnd in the simplex mode.
    if (mode == simplex_mode && input_.peek(1) != "\x0C") return;
    const NmfRecord last = read_type();
    if (last == NmfRecord::upgrade_request) throw upgraded(quote_value(read_string()));
    if (last != NmfRecord::preamble_end) throw misplaced();
    explain();
  }

  std::string read_encoding() {
    const NmfRecord type = read_type();
    if (type == NmfRecord::extensible_encoding) return read_string();
    if (type != NmfRecord::known_encoding) throw misplaced();
    const std::size_t code = read_byte();
    if (code >= nmf_known_encodings.size()) throw error(fmt::format("MC-NMF has no known encoding {}", code));
    explain(nmf_known_encodings.at(code));
    return std::string(nmf_known_encodings.at(code));
  }

  /// The messages before a fault are whole, and are what someone who looks into the fault wants to see.
  void read_fault() {
    const std::string message = "the server ends the net.tcp connection with the fault " + read_string();
    if (message_count_ == 0) throw error(message);
    warn_of(message);
    stage_ = Stage::faulted;
  }

  /// Returns the body if the record is an envelope, and otherwise null.
  std::unique_ptr<ByteSource> read_record() {
    if (stage_ == Stage::bare_message) {
      stage_ = Stage::closed;
      return std::make_unique<FramedBody>(input_, ++message_count_, FramedBody::to_the_end);
    }
    const NmfRecord type = read_type();
    if (type == NmfRecord::end) {
      explain();
      stage_ = Stage::closed;
      return nullptr;
    }
    if (stage_ == Stage::faulted) throw misplaced();
    if (type == NmfRecord::fault) {
      read_fault();
      return nullptr;
    }
    if (type == NmfRecord::sized_envelope) return open_sized_envelope();
    if (type == NmfRecord::unsized_envelope) return open_unsized_envelope();
    throw misplaced();
  }

  std::unique_ptr<ByteSource> open_sized_envelope() {
    const std::uint64_t size = read_size();
    explain(fmt::format("of {} bytes", size));
    return std::make_unique<FramedBody>(input_, ++message_count_, size);
  }

  /// Each chunk has its size before it, and a size of zero ends the envelope.
  std::unique_ptr<ByteSource> open_unsized_envelope() {
    explain();
    return std::make_unique<FramedBody>(input_, ++message_count_, 0, [this] {
      start_field();
      return read_size();
    });
  }

  InputBuffer& input_;
  DiagnosticHandler on_warning_;
  RecordTrace trace_;
  Stage stage_ = Stage::closed;
  std::optional<Sender> sender_;
  std::optional<std::string> content_type_;
  bool is_new_connection_ = false;
  std::uint64_t message_count_ = 0;
  std::string field_;  ///< What has been read of the current record, or of the size of a chunk.
  std::uint64_t field_offset_ = 0;
};

}  // namespace

bool starts_like_nmf(std::string_view start) {
  if (start.empty()) return false;
  const std::string_view rest = start.substr(1);
  switch (static_cast<NmfRecord>(start.front())) {
    case NmfRecord::version: return rest.size() > 2 && rest[0] == 1 && rest[2] == 1;  // Then comes Mode.
    case NmfRecord::preamble_ack: return rest.empty() || rest.find_first_of("\x05\x06\x07\x08") == 0;
    case NmfRecord::fault: return contains(rest.substr(0, 7), "http:");
    // A handshake follows, with a type and a major version: 3 in TLS, and 1 in the Negotiate stream.
    case NmfRecord::upgrade_response:
      return rest.find_first_of("\x14\x15\x16") == 0 && rest.find_first_of("\x01\x03") == 1;
    default: return false;
  }
}

std::unique_ptr<Framing> make_nmf_framing(InputBuffer& input, DiagnosticHandler on_warning,
                                          RecordTrace trace) {
  return std::make_unique<NmfFraming>(input, std::move(on_warning), std::move(trace));
}

}  // namespace sqlxml::captures
