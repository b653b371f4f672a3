#include "engine/src/read_rows.hpp"

#include "engine/src/document_input.hpp"
#include "mapping/internal/shape_template.hpp"
#include "mapping/internal/standard_shape.hpp"
#include "sqlxml/engine/import.hpp"

namespace sqlxml {

DocumentShape shape_of(const XsdMapping& mapping) {
  return mapping.shape_template.empty() ? standard_shape(mapping.object, mapping.options)
                                        : shape_from_template(mapping.shape_template, mapping.object.tables);
}

DocumentRows::DocumentRows(const DocumentShape& shape, ShapedReadOptions options)
    : shape_(shape), mapping_(options.mapping), has_xsd_(options.unmentioned == Unmentioned::refuse) {
  if (!shape.is_standard) shaped_.emplace(shape, std::move(options));
}

void DocumentRows::read(ByteSource& document, const InputOptions& options, const BatchHandler& on_rows) {
  DocumentInput input(document, options);
  // A fragment without rows has no bytes at all, which `make_reader` would refuse.
  if (is_fragment(shape_) && input.bytes().peek(1).empty()) return;
  if (!shaped_) return read_mapped_document(*input.make_reader(), shape_, {.mapping = mapping_}, on_rows);
  // Only an XSD records the version of MS-BINXML that its documents were written in.
  if (!has_xsd_) shaped_->allow_binxml1_dates(input.format() == Format::binxml);
  shaped_->read(*input.make_reader(), on_rows);
}

void DocumentRows::finish(const BatchHandler& on_rows) {
  if (shaped_) shaped_->finish(on_rows);
}

void read_rows(ByteSource& document, const XsdMapping& mapping,
               const std::function<void(const Table&, const RowBatch&)>& on_rows,
               const InputOptions& options) {
  const DocumentShape shape = shape_of(mapping);
  DocumentRows rows(shape, {.mapping = mapping.options, .on_warning = options.on_warning});
  rows.read(document, options, on_rows);
  rows.finish(on_rows);
}

}  // namespace sqlxml
