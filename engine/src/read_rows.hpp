#pragma once

#include "mapping/internal/document_reader.hpp"
#include "sqlxml/engine/documents.hpp"

namespace sqlxml {

/// The public `read_rows`, for a caller that builds the shape once and reads many documents with it.
void read_rows(ByteSource& document, const DocumentShape& shape, const MappingOptions& mapping_options,
               const BatchHandler& on_rows, const InputOptions& input_options);

}  // namespace sqlxml
