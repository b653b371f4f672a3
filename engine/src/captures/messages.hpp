#pragma once

#include <map>
#include <memory>
#include <optional>

#include "engine/src/captures/framing.hpp"
#include "engine/src/captures/layers.hpp"
#include "xml/internal/binary_input.hpp"
#include "xml/internal/text_reader.hpp"

namespace sqlxml::captures {

enum class Protocol { http, nmf };

/// The protocol whose framing the sample starts with, if any.
std::optional<Protocol> detect_protocol(Sample start, const InputOptions& options);

/// Steps through the messages of a stream. It unwraps each, and works out its format, dictionary and session
/// from what the framing says, unless the options give them.
class Messages {
 public:
  /// `input` must outlive this.
  Messages(Protocol protocol, InputBuffer& input, InputOptions options, RecordTrace trace = {});

  /// Moves to the next message, or returns false at the end. The one before must have been read to its end.
  bool next();

  // These are about the current message.
  Format format() const { return format_; }
  InputBuffer& bytes() { return layers_->bytes(); }
  /// Reads from `source`, which must give the same bytes as `bytes()`.
  std::unique_ptr<XmlReader> make_reader(ByteSource& source, const TokenTrace& trace,
                                         ControlReferences controls = ControlReferences::refused);

 private:
  struct ContentType;

  Error error(std::string message);
  std::string guess_content_type();
  void decompress(std::string_view compression);
  void choose_options(const ContentType& type, const FramedMessage& message);
  std::shared_ptr<NbfxDictionary> session_of(const FramedMessage& message);

  InputOptions options_;
  std::unique_ptr<Framing> framing_;
  std::map<Sender, std::shared_ptr<NbfxDictionary>> sessions_;
  std::string guessed_content_type_;  ///< For the current connection, if the framing has none.
  bool has_warned_ = false;           ///< A reader has warned of an id that no dictionary has.

  std::unique_ptr<ByteSource> body_;
  std::unique_ptr<Layers> layers_;
  InputOptions message_options_;
  Format format_ = Format::xml;
};

}  // namespace sqlxml::captures
