#pragma once

#include <functional>

#include "sqlxml/engine/documents.hpp"
#include "xml/internal/splicing_writer.hpp"

namespace sqlxml {

/// Makes the writer that `options` ask for, lets `produce` write a document to it, and finishes it. If
/// anything throws, the writer is abandoned instead, so that what reached `sink` is not well-formed.
void write_whole(Sink& sink, const OutputOptions& options, Version1Dates dates,
                 const std::function<void(SplicingWriter&)>& produce);

}  // namespace sqlxml
