#include "engine/src/captures/stream_reader.hpp"

#include "sqlxml/xml/text.hpp"
#include "xml/internal/forwarding_handler.hpp"

namespace sqlxml::captures {
namespace {

/// Drops the XML declaration, which can only stand at the start of the fragment.
class LaterMessageFilter final : public ForwardingHandler {
 public:
  using ForwardingHandler::ForwardingHandler;
  void declaration(const XmlDeclaration& /*declaration*/) override {}
};

class StreamReader final : public XmlReader {
 public:
  StreamReader(Protocol protocol, InputBuffer& input, const InputOptions& options, ControlReferences controls)
      : protocol_(protocol),
        controls_(controls),
        messages_(protocol, input, options),
        last_position_{.file = input.name()} {}

  bool read_some(XmlHandler& handler) override {
    if (!reader_) return start_message(handler);
    LaterMessageFilter filter(handler);
    if (!reader_->read_some(message_count_ == 1 ? handler : filter)) {
      last_position_ = reader_->position();
      reader_.reset();
    }
    return true;
  }

  Position position() const override { return reader_ ? reader_->position() : last_position_; }

 private:
  bool start_message(XmlHandler& handler) {
    if (has_ended_ || !messages_.next()) {
      has_ended_ = true;
      if (message_count_ > 0) return false;
      throw Error(protocol_ == Protocol::http ? "no HTTP message here has a body"
                                              : "the net.tcp stream has no message",
                  {}, last_position_);
    }
    if (++message_count_ > 1) handler.value(Text("\n"));
    reader_ = messages_.make_reader(messages_.bytes(), {}, controls_);
    return true;
  }

  Protocol protocol_;
  ControlReferences controls_;
  Messages messages_;
  std::unique_ptr<XmlReader> reader_;  ///< Null between messages.
  Position last_position_;
  std::uint64_t message_count_ = 0;
  bool has_ended_ = false;
};

class StreamText final : public ByteSource, private Sink {
 public:
  StreamText(Protocol protocol, InputBuffer& input, const InputOptions& options)
      : reader_(protocol, input, options, ControlReferences::refused), name_(input.name()) {}

  std::size_t read(std::span<char> buffer) override {
    if (delivered_ == text_.size()) write_more();
    const std::size_t size = text_.copy(buffer.data(), buffer.size(), delivered_);
    delivered_ += size;
    return size;
  }

  std::string name() const override { return name_; }

 private:
  void write(std::string_view bytes) override { text_ += bytes; }

  void write_more() {
    text_.clear();
    delivered_ = 0;
    while (text_.empty() && writer_) {
      if (reader_.read_some(*writer_)) continue;
      writer_->finish();
      writer_.reset();
    }
  }

  StreamReader reader_;
  std::string name_;
  std::string text_;
  std::size_t delivered_ = 0;
  std::unique_ptr<XmlWriter> writer_ = make_text_writer(*this);  ///< Null after the end.
};

}  // namespace

std::unique_ptr<XmlReader> make_stream_reader(Protocol protocol, InputBuffer& input,
                                              const InputOptions& options, ControlReferences controls) {
  return std::make_unique<StreamReader>(protocol, input, options, controls);
}

std::unique_ptr<ByteSource> make_stream_text(Protocol protocol, InputBuffer& input,
                                             const InputOptions& options) {
  return std::make_unique<StreamText>(protocol, input, options);
}

std::optional<Format> peek_first_format(Protocol protocol, InputBuffer& input, const InputOptions& options) {
  constexpr std::size_t look_ahead_bytes = std::size_t{256} * 1024;
  StringSource source(peek_sample(input, look_ahead_bytes).bytes);
  InputBuffer start(source);
  try {
    Messages messages(protocol, start, for_trial(options));
    return messages.next() ? std::optional(messages.format()) : std::nullopt;
  } catch (const Error&) {
    return std::nullopt;
  }
}

}  // namespace sqlxml::captures
