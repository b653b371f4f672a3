#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "tds/internal/identity.hpp"

// 2.2.6.4: the message that settles encryption, before the login.
namespace sqlxml::tds {

enum class EncryptionOffer : std::uint8_t { off, on, not_supported, required };

struct Prelogin {
  Version version{};
  std::uint16_t sub_build = 0;
  std::optional<EncryptionOffer> encryption{};
  std::optional<std::string> instance{};   ///< With its final zero; from a server, one byte.
  std::optional<std::string> thread_id{};  ///< Four bytes; from a server, none.
};

/// Passes over the options of later versions.
Prelogin decode_prelogin(std::string_view message);
std::string encode(const Prelogin& prelogin);

}  // namespace sqlxml::tds
