#pragma once

#include <optional>

#include "base/compression/internal/compression.hpp"
#include "base/internal/hex_source.hpp"
#include "sqlxml/engine/documents.hpp"
#include "xml/internal/binary_input.hpp"

namespace sqlxml {

/// A document of any format. The constructor looks at its first bytes to undo any compression and any hex
/// encoding, and to detect the format.
class DocumentInput {
 public:
  /// Both arguments must outlive this.
  DocumentInput(ByteSource& source, const InputOptions& options);

  Format format() const { return format_; }
  InputBuffer& bytes() { return decoded_ ? *decoded_ : raw_; }

  /// Passes on the whole document, with its UDTs decoded.
  void copy_to(XmlHandler& handler);

  std::unique_ptr<XmlReader> make_reader();
  /// For `inspect`: reads from `source`, which must give the same bytes as `bytes()`, and traces each token.
  std::unique_ptr<XmlReader> make_reader(ByteSource& source, const TokenTrace& trace) const;

 private:
  const InputOptions& options_;
  DecompressingSource plain_;
  InputBuffer raw_;
  std::optional<HexSource> hex_;
  std::optional<InputBuffer> decoded_;
  Format format_ = Format::xml;
};

}  // namespace sqlxml
