#pragma once

#include <string>
#include <string_view>

#include "schema/src/validation/simple_type.hpp"

// A value's key is a string of bytes that two values share exactly if XML Schema calls them equal. So the
// decimals 1.50 and +1.5 have one key, and the string "1.5" has another. Keys decide on enumerations, fixed
// values and identity constraints.
namespace sqlxml::validation {

/// `text` must be normalized, and a valid atomic value that is not a QName.
void append_key(std::string& out, Primitive primitive, std::string_view text);

/// For a QName or a NOTATION.
void append_name_key(std::string& out, Primitive primitive, std::string_view uri,
                     std::string_view local_name);

/// Ends the key of a list's item or of a field, so that it cannot run into the next. It began at `start`.
void end_part(std::string& out, std::size_t start);

}  // namespace sqlxml::validation
