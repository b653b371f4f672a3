#pragma once

#include <memory>

#include "sqlxml/nbfx/nbfx.hpp"
#include "xml/internal/splicing_writer.hpp"

namespace sqlxml::nbfx {

/// The writer of `make_nbfx_writer`.
std::unique_ptr<SplicingWriter> make_splicing_writer(Sink& sink, const NbfxOptions& options);

}  // namespace sqlxml::nbfx
