#pragma once

#include <string>

#include "tds/internal/requests.hpp"
#include "tds/internal/tokens.hpp"
#include "tds/src/bulk.hpp"
#include "tds/src/login.hpp"
#include "tds/src/prelogin.hpp"

// Each part of a stream as one line, under its name in MS-SSTDS.
namespace sqlxml::tds {

std::string describe(const Token& token);
std::string describe(const Prelogin& prelogin);
std::string describe(const Login& login);
std::string describe(const Call& call);
std::string describe(const BulkRow& row);

/// 0x and the first few bytes.
std::string in_hex(std::string_view bytes);

}  // namespace sqlxml::tds
