#pragma once

#include <functional>

#include "sqlxml/engine/documents.hpp"

namespace sqlxml {

/// Has `produce` fill a writer, then finishes the writer; or abandons it, if anything throws.
void write_whole(Sink& sink, const OutputOptions& options, Version1Dates dates,
                 const std::function<void(XmlWriter&)>& produce);

}  // namespace sqlxml
