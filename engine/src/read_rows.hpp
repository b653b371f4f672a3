#pragma once

#include <optional>

#include "mapping/internal/shaped_reader.hpp"
#include "sqlxml/engine/documents.hpp"
#include "sqlxml/schema/xsd.hpp"

namespace sqlxml {

/// The shape of the documents that an XSD describes. It points into `mapping`.
DocumentShape shape_of(const XsdMapping& mapping);

/// Reads the rows of any number of documents that have one shape, with the reader that suits the shape.
class DocumentRows {
 public:
  /// `shape` must outlive this. A standard one needs only `options.mapping`.
  DocumentRows(const DocumentShape& shape, ShapedReadOptions options);

  void read(ByteSource& document, const InputOptions& options, const BatchHandler& on_rows);
  /// Passes on the rows that had to wait for the last document.
  void finish(const BatchHandler& on_rows);

 private:
  const DocumentShape& shape_;
  MappingOptions mapping_;
  bool has_xsd_;
  std::optional<ShapedReader> shaped_;
};

}  // namespace sqlxml
