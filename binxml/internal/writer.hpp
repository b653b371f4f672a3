#pragma once

#include <memory>

#include "sqlxml/binxml/binxml.hpp"
#include "xml/internal/splicing_writer.hpp"

namespace sqlxml::binxml {

/// The writer of `make_binxml_writer`.
std::unique_ptr<SplicingWriter> make_splicing_writer(Sink& sink, const BinXmlOptions& options);

}  // namespace sqlxml::binxml
