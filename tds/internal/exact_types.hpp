#pragma once

#include <cstdint>
#include <string_view>

// TDS 4.2 has no DATE, TIME or empty varchar, among others. A client that knows the server to be ours asks
// for the SQL type of each column, and casts the values back.
namespace sqlxml::tds {

/// For SET ... ON.
inline constexpr std::string_view exact_types_option = "SQLXML_TYPES";

/// Before a result, one message of this number for each column spells its type.
inline constexpr std::int32_t exact_type_number = 50'001;

}  // namespace sqlxml::tds
