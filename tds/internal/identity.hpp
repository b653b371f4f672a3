#pragma once

#include <array>
#include <cstdint>
#include <string_view>

// What a client and a server say about themselves during the login.
namespace sqlxml::tds {

using Version = std::array<std::uint8_t, 4>;

inline constexpr Version tds_4_2{4, 2, 0, 0};

/// The program name that our client and our server send. The tds:// source recognises the gateway by it.
inline constexpr std::string_view our_program = "sqlxml";

}  // namespace sqlxml::tds
