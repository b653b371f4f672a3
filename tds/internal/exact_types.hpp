#pragma once

#include <cstdint>
#include <string_view>

// Our extension to TDS 4.2, which lacks DATE, TIME and empty varchars, among other things. A client that
// knows that the server is our gateway asks for the SQL type of each column, and casts the values back to it.
namespace sqlxml::tds {

/// The client asks for the types with `SET SQLXML_TYPES ON`.
inline constexpr std::string_view exact_types_option = "SQLXML_TYPES";

/// Before each result, the server then sends one message with this number for each column, whose text is the
/// column's SQL type.
inline constexpr std::int32_t exact_type_number = 50'001;

}  // namespace sqlxml::tds
