#include "engine/src/document_input.hpp"
#include "mapping/internal/document_reader.hpp"
#include "mapping/internal/standard_shape.hpp"
#include "sqlxml/engine/import.hpp"

namespace sqlxml {

void read_rows(ByteSource& document, const XsdMapping& mapping,
               const std::function<void(const Table&, const RowBatch&)>& on_rows,
               const InputOptions& options) {
  const DocumentShape shape = standard_shape(mapping.object, mapping.options);
  DocumentInput input(document, options);
  // A fragment without rows has no bytes at all, which `make_reader` would refuse.
  if (is_fragment(shape) && input.bytes().peek(1).empty()) return;
  read_mapped_document(*input.make_reader(), shape, {.mapping = mapping.options}, on_rows);
}

}  // namespace sqlxml
