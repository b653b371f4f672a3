#pragma once

#include "sqlxml/base/io.hpp"

namespace sqlxml::cli {

/// For `inspect --tds`. In a build without TDS, this and `serve` throw a usage error
/// (tds_commands_absent.cpp).
void list_tds_stream(ByteSource& stream, Sink& listing);

}  // namespace sqlxml::cli
