#pragma once

#include "sqlxml/base/io.hpp"

namespace sqlxml::tds {

/// Lists the offset and meaning of each packet, message and token of a captured stream, which may also be
/// hex digits with comment lines that start with #. Passwords are not shown. At an error it lists what came
/// before, and throws.
void inspect(ByteSource& stream, Sink& listing);

}  // namespace sqlxml::tds
