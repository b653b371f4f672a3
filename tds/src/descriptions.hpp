#pragma once

#include <string>

#include "tds/internal/requests.hpp"
#include "tds/internal/tokens.hpp"
#include "tds/src/bulk.hpp"
#include "tds/src/login.hpp"
#include "tds/src/prelogin.hpp"

// The lines of `inspect --tds`. Each describes one part of a stream, by its name in MS-SSTDS.
namespace sqlxml::tds {

std::string describe(const Token& token);
std::string describe(const Prelogin& prelogin);
std::string describe(const Login& login);
std::string describe(const Call& call);
std::string describe(const BulkRow& row);

/// Formats bytes as 0x and hex digits. A long value is cut short.
std::string in_hex(std::string_view bytes);

}  // namespace sqlxml::tds
