#pragma once

#include <string_view>

#include "xml/internal/lexical.hpp"

namespace sqlxml::clr {

/// Formats a number as the .NET Framework's round-trip format does: with up to 15 digits if they parse back
/// to the same value, and otherwise with 17. The result is a view of `buffer`.
std::string_view round_trip_form(double number, LexicalBuffer& buffer);

}  // namespace sqlxml::clr
