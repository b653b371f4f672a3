#pragma once

#include <optional>

#include "base/compression/internal/compression.hpp"
#include "engine/src/captures/layers.hpp"
#include "engine/src/captures/messages.hpp"
#include "sqlxml/engine/documents.hpp"
#include "xml/internal/binary_input.hpp"

namespace sqlxml {

/// Whether a file is a document or a capture of one, rather than an SQL script or anything else. `start` is
/// its first 4096 bytes after decompression. If it has fewer, they are taken for the whole file.
bool looks_like_document(std::string_view start);

/// A document of any format, or a capture of some. It is read in up to three steps, which all stream:
///
///     layers (gzip, zstd, hex, base64) -> framing (HTTP, MC-NMF) -> each message's layers and format
///
/// The constructor looks at the first bytes to find the layers, any framing, and the format.
class DocumentInput {
 public:
  /// Both arguments must outlive this.
  DocumentInput(ByteSource& source, const InputOptions& options);

  /// In a stream of messages, the format of the first.
  Format format() const { return format_; }

  /// The bytes inside the layers, which a caller may peek at before `make_reader`. Another DocumentInput that
  /// is told the format reads them as the same document. So binary messages keep their framing, which names
  /// their dictionary, and text messages come as one fragment of text XML.
  InputBuffer& bytes();

  /// Passes on the whole document, with its UDTs decoded.
  void copy_to(XmlHandler& handler);

  /// The messages of a stream are read in turn, as one fragment.
  std::unique_ptr<XmlReader> make_reader(ControlReferences controls = ControlReferences::refused);

  /// For `inspect`, in place of the above: the messages of a stream, or null if the input has no framing.
  std::unique_ptr<captures::Messages> open_messages(captures::RecordTrace trace);
  /// For `inspect` of an input without framing: reads from `source`, which must give the same bytes as
  /// `bytes()`, and traces each token.
  std::unique_ptr<XmlReader> make_reader(ByteSource& source, const TokenTrace& trace) const;

 private:
  const InputOptions& options_;
  captures::Layers layers_;
  std::optional<captures::Protocol> protocol_;  ///< Of the framing that the top layer has.
  Format format_ = Format::xml;
};

}  // namespace sqlxml
