#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "tds/internal/identity.hpp"

// PRELOGIN, the message that negotiates encryption before the login (MS-SSTDS 2.2.6.4).
namespace sqlxml::tds {

enum class EncryptionOffer : std::uint8_t { off, on, not_supported, required };

struct Prelogin {
  Version version{};
  std::uint16_t sub_build = 0;
  std::optional<EncryptionOffer> encryption{};
  std::optional<std::string> instance{};   ///< Includes the final zero byte. A server sends only one byte.
  std::optional<std::string> thread_id{};  ///< Four bytes from a client, and empty from a server.
};

/// Ignores the options that later versions of TDS added.
Prelogin decode_prelogin(std::string_view message);
std::string encode(const Prelogin& prelogin);

}  // namespace sqlxml::tds
