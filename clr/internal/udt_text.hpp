#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "sqlxml/clr/udt_layout.hpp"

// The one-line text form of a native UDT, such as `x=1, y=NULL, at=(lat=47.6, lon=-122.3)`.
namespace sqlxml::clr {

std::string decode_udt_as_text(Bytes bytes, const UdtLayout& layout);

/// The fields come in the layout's order, and their names may be left out.
std::vector<std::byte> encode_udt_from_text(std::string_view text, const UdtLayout& layout);

}  // namespace sqlxml::clr
