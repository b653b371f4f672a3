#pragma once

#include <string_view>

#include "xml/internal/lexical.hpp"

namespace sqlxml::clr {

/// The .NET Framework's round-trip format: 15 digits if they read back, and otherwise 17, never 16.
std::string_view round_trip_form(double number, LexicalBuffer& buffer);

}  // namespace sqlxml::clr
