#pragma once

#include "sqlxml/base/io.hpp"

namespace sqlxml::tds {

/// Lists the offset and meaning of each packet, message and token of a captured stream. The stream may also
/// be given as hex digits, with comments that start with #. Passwords are not shown. At an error, this lists
/// what came before it, and then throws.
void inspect(ByteSource& stream, Sink& listing);

}  // namespace sqlxml::tds
