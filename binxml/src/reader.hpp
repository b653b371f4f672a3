#pragma once

#include "sqlxml/binxml/binxml.hpp"
#include "xml/src/binary_input.hpp"

namespace sqlxml::binxml {

std::unique_ptr<XmlReader> make_reader(ByteSource& source, const ReadLimits& limits, const TokenTrace& trace);

}  // namespace sqlxml::binxml
