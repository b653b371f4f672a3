#pragma once

#include "sqlxml/nbfx/nbfx.hpp"
#include "xml/internal/binary_input.hpp"

namespace sqlxml::nbfx {

/// Whether the first record is one that a document can start with: an element, a comment or an array.
bool may_start_document(std::string_view start);

/// `make_nbfx_reader`, with a trace of each record for `inspect`.
std::unique_ptr<XmlReader> make_reader(ByteSource& source, const NbfxOptions& options,
                                       const ReadLimits& limits, const DiagnosticHandler& on_warning,
                                       const TokenTrace& trace);

}  // namespace sqlxml::nbfx
