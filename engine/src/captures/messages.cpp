#include "engine/src/captures/messages.hpp"

#include <utility>

#include "base/compression/internal/compression.hpp"
#include "base/internal/unicode.hpp"
#include "base/internal/unicode_input.hpp"
#include "engine/src/captures/formats.hpp"
#include "engine/src/captures/http_framing.hpp"
#include "engine/src/captures/nmf_framing.hpp"

namespace sqlxml::captures {
namespace {

/// Yields text XML as UTF-8 after a byte-order mark, which makes the reader ignore the encoding in the
/// declaration. That is the order of RFC 7303: first a mark, then the charset, and then the declaration.
class CharsetSource final : public ByteSource {
 public:
  CharsetSource(ByteSource& source, std::string_view charset) : text_(source) {
    if (text_.decode_marked()) return;
    // Markup in UTF-16 has zero bytes. So this text is not UTF-16, though .NET may say so of a string.
    const bool says_utf16 =
        charset.starts_with("utf-16") || charset == "utf16" || charset.starts_with("unicode");
    if (!says_utf16 && charset != "utf-8") text_.decode_from(charset);
  }

  std::size_t read(std::span<char> buffer) override {
    const std::size_t size = mark_.read(buffer);
    return size > 0 ? size : text_.utf8().read(buffer);
  }

  std::string name() const override { return text_.name(); }

 private:
  StringSource mark_{utf8_byte_order_mark};
  UnicodeInput text_;
};

std::shared_ptr<const NbfxDictionary> shared_nbfs_dictionary() {
  static const auto dictionary = std::make_shared<const NbfxDictionary>(NbfxDictionary::nbfs());
  return dictionary;
}

/// The content type of a message that is not compressed, if the sample reads as one.
std::optional<std::string_view> content_type_of(Sample sample) {
  if (reads_as_session_start(sample)) return session_content_type;
  if (reads_as_nbfx(sample, {})) return binary_content_type;
  if (is_surely_text_xml(sample.bytes)) return "text/xml";
  return std::nullopt;
}

}  // namespace

struct Messages::ContentType {
  explicit ContentType(std::string_view header) {
    const std::string lower = to_lower(header);
    std::string_view rest = lower;
    const auto take_part = [&] {
      const std::string_view part = take_while(rest, [](char c) { return c != ';'; });
      take(rest, ';');
      return trim(part);
    };
    std::string_view media_type = take_part();
    is_multipart = media_type.starts_with("multipart/");
    is_text = media_type.starts_with("text/") || media_type.ends_with("+xml") || media_type.ends_with("/xml");
    has_session = take(media_type, session_content_type);
    is_binary_soap = has_session || take(media_type, binary_content_type);
    // WCF's binary encoder names its own compression, as in application/soap+msbin1+gzip.
    if (is_binary_soap && take(media_type, '+')) compression = media_type;
    while (!rest.empty()) {
      std::string_view parameter = take_part();
      if (take(parameter, "charset=")) charset = parameter;
    }
    std::erase(charset, '"');
  }

  bool is_multipart = false;
  bool is_text = false;
  bool is_binary_soap = false;
  bool has_session = false;
  std::string compression;
  std::string charset;
};

std::optional<Protocol> detect_protocol(Sample start, const InputOptions& options) {
  if (options.format == Format::xml) return std::nullopt;
  if (starts_like_http(start.bytes)) return Protocol::http;
  if (!starts_like_nmf(start.bytes)) return std::nullopt;
  // The server's side starts with the same bytes as a string table of 11 bytes whose first string has 6.
  const bool is_bare_message =
      options.nbfx.session ? reads_as_nbfx(start, options) : reads_as_session_start(start);
  return is_bare_message ? std::nullopt : std::optional(Protocol::nmf);
}

Messages::Messages(Protocol protocol, InputBuffer& input, InputOptions options, RecordTrace trace)
    : options_(std::move(options)),
      framing_(protocol == Protocol::http ? make_http_framing(input, options_.on_warning, std::move(trace))
                                          : make_nmf_framing(input, options_.on_warning, std::move(trace))) {}

bool Messages::next() {
  std::optional<FramedMessage> message = framing_->next();
  if (!message) return false;
  layers_ = std::make_unique<Layers>(*message->body);
  body_ = std::move(message->body);
  decompress(message->compression);
  if (!message->content_type && message->starts_connection) guessed_content_type_ = guess_content_type();
  const ContentType type(message->content_type.value_or(guessed_content_type_));
  if (type.is_multipart) throw error("the message is multipart, as in MTOM, which is not supported");
  decompress(type.compression);
  choose_options(type, *message);
  layers_->unwrap(message_options_);
  if (bytes().peek(1).empty()) throw error("the message is empty");
  format_ = detect_format(*layers_, message_options_);
  if (format_ == Format::xml && !type.charset.empty())
    layers_->push(std::make_unique<CharsetSource>(bytes(), type.charset));
  return true;
}

std::unique_ptr<XmlReader> Messages::make_reader(ByteSource& source, const TokenTrace& trace,
                                                 ControlReferences controls) {
  // Each message has a reader of its own, but one warning is enough for the file.
  message_options_.on_warning = [this](const Diagnostic& warning) {
    if (!std::exchange(has_warned_, true)) warn(options_.on_warning, warning);
  };
  return make_format_reader(format_, source, message_options_, trace, controls);
}

Error Messages::error(std::string message) {
  return Error(std::move(message), {}, {.file = bytes().name(), .byte_offset = 0});
}

std::string Messages::guess_content_type() {
  layers_->push(std::make_unique<DecompressingSource>(bytes()));
  const Sample start = layers_->sample();
  if (const std::optional<std::string_view> type = content_type_of(start)) return std::string(*type);
  StringSource compressed(start.bytes);
  DecompressingSource inflater(compressed, DecompressingSource::Deflate{});
  if (const std::optional<std::string_view> type = content_type_of({read_sample(inflater), false}))
    return std::string(*type) + "+deflate";
  // The reader will say what is wrong with the message, in terms of the default encoding of net.tcp.
  return std::string(session_content_type);
}

// The tool that saved a message may have decompressed it, and left its headers as they were.
void Messages::decompress(std::string_view compression) {
  if (compression.empty()) return;
  if (compression == "gzip" || compression == "x-gzip" || compression == "zstd") {
    layers_->push(std::make_unique<DecompressingSource>(bytes()));
  } else if (!is_surely_document(layers_->sample())) {
    if (compression != "deflate")
      throw error("the compression " + quote_value(compression) + " is not supported");
    layers_->push(std::make_unique<DecompressingSource>(bytes(), DecompressingSource::Deflate{}));
  }
}

void Messages::choose_options(const ContentType& type, const FramedMessage& message) {
  message_options_ = options_;
  NbfxOptions& nbfx = message_options_.nbfx;
  if (type.is_binary_soap && !options_.format) message_options_.format = Format::nbfx;
  if (type.is_binary_soap && !nbfx.dictionary) nbfx.dictionary = shared_nbfs_dictionary();
  const bool is_text = type.is_text && !options_.format && is_surely_text_xml(layers_->sample().bytes);
  nbfx.session = type.has_session || (nbfx.session && !is_text) ? session_of(message) : nullptr;
}

// Each direction has its own session. The caller's serves the first, so that a later file can continue it.
std::shared_ptr<NbfxDictionary> Messages::session_of(const FramedMessage& message) {
  const bool takes_callers = sessions_.empty() && options_.nbfx.session;
  std::shared_ptr<NbfxDictionary>& session = sessions_[message.sender];
  if (!session) session = takes_callers ? options_.nbfx.session : std::make_shared<NbfxDictionary>();
  if (message.starts_connection) *session = {};
  return session;
}

}  // namespace sqlxml::captures
