#pragma once

#include "sqlxml/nbfx/nbfx.hpp"
#include "xml/src/binary_input.hpp"

namespace sqlxml::nbfx {

std::unique_ptr<XmlReader> make_reader(ByteSource& source, const NbfxOptions& options,
                                       const ReadLimits& limits, const DiagnosticHandler& on_warning,
                                       const TokenTrace& trace);

}  // namespace sqlxml::nbfx
