#include "engine/src/read_rows.hpp"

#include "engine/src/document_input.hpp"
#include "mapping/internal/standard_shape.hpp"
#include "sqlxml/engine/import.hpp"

namespace sqlxml {

void read_rows(ByteSource& document, const DocumentShape& shape, const MappingOptions& mapping_options,
               const BatchHandler& on_rows, const InputOptions& input_options) {
  DocumentInput input(document, input_options);
  // A fragment without rows has no bytes at all, which `make_reader` would refuse.
  if (is_fragment(shape) && input.bytes().peek(1).empty()) return;
  read_mapped_document(*input.make_reader(), shape, {.mapping = mapping_options}, on_rows);
}

void read_rows(ByteSource& document, const XsdMapping& mapping,
               const std::function<void(const Table&, const RowBatch&)>& on_rows,
               const InputOptions& options) {
  read_rows(document, standard_shape(mapping.object, mapping.options), mapping.options, on_rows, options);
}

}  // namespace sqlxml
