#pragma once

#include "sqlxml/base/io.hpp"

namespace sqlxml::cli {

/// For `inspect --tds`. Like `serve`, it is a usage error in a build without TDS.
void list_tds_stream(ByteSource& stream, Sink& listing);

}  // namespace sqlxml::cli
