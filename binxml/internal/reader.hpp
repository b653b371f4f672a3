#pragma once

#include "sqlxml/binxml/binxml.hpp"
#include "xml/internal/binary_input.hpp"

namespace sqlxml::binxml {

/// Whether the first byte is that of the signature, which no text XML or MC-NBFX document starts with.
bool may_start_document(std::string_view start);

/// Whether `start` has the whole header: the signature, a version and the code page.
bool starts_with_header(std::string_view start);

/// `make_binxml_reader`, with a trace of each token for `inspect`.
std::unique_ptr<XmlReader> make_reader(ByteSource& source, const ReadLimits& limits, const TokenTrace& trace);

}  // namespace sqlxml::binxml
