#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "tds/internal/identity.hpp"

// The login record (MS-SSTDS 2.2.6.3).
namespace sqlxml::tds {

struct Login {
  static constexpr std::size_t max_name_bytes = 30;
  static constexpr std::uint8_t little_endian = 3;
  static constexpr std::uint8_t ascii = 6;
  static constexpr std::uint8_t ieee_754 = 10;
  static constexpr std::uint8_t integrated_security = 8;
  static constexpr std::uint8_t wants_sspi = 1;

  std::string host{};
  std::string user{};
  std::string password{};
  std::string process{};  ///< Real clients let it overflow into the reserved bytes and AppType.
  std::array<std::uint8_t, 6> app_type{};
  std::uint8_t int2_order = little_endian;
  std::uint8_t int4_order = 1;
  std::uint8_t character_code = ascii;
  std::uint8_t float_format = ieee_754;
  std::uint8_t date_format = 9;  ///< Reserved, yet every client sends this.
  std::uint8_t notify_of_database = 1;
  std::uint8_t forbids_bulk_load = 0;
  std::uint8_t sql_interface = 0;
  std::uint8_t type = 0;
  std::array<std::uint8_t, 6> reserved{};
  std::uint8_t flags = 0;
  std::string application{};
  std::string server{};
  std::string remote_password{};
  Version tds_version = tds_4_2;
  std::string program{};
  Version program_version{6, 0, 0, 0};
  std::array<std::uint8_t, 3> short_formats{0, 13, 17};  ///< Reserved, like `date_format`.
  std::string language{};
  std::uint8_t notify_of_language = 0;
  std::array<std::uint8_t, 13> security{};
  std::string character_set{};  ///< Among the reserved bytes, where FreeTDS and jTDS put it.
  std::uint8_t notify_of_character_set = 1;
  std::string packet_size{};
  std::string padding = std::string(8, '\0');
};

inline constexpr std::size_t max_login_bytes = 572;

Login decode_login(std::string_view message);
std::string encode(const Login& login);

/// Compares two secrets of up to 30 bytes, in a time that does not reveal where they differ.
bool equal_in_constant_time(std::string_view a, std::string_view b);

}  // namespace sqlxml::tds
