#pragma once

#include <string>
#include <string_view>

#include "sqlxml/base/scalars.hpp"

// A character set is given by its SQL name (LATIN1, UTF16, SQL_TEXT) or by any name that ICU knows. Both
// functions throw for an unknown set, and for a character that cannot be converted.
namespace sqlxml {

/// 4.10.1: a string of `character_set` as UTF-8.
std::string to_unicode(Bytes text, std::string_view character_set);

/// 4.10.2: UTF-8 as the bytes of a string of `character_set`.
std::string from_unicode(std::string_view utf8, std::string_view character_set);

}  // namespace sqlxml
