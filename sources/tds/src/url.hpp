#pragma once

#include <string_view>

#include "sqlxml/tds/client.hpp"

namespace sqlxml::tds {

/// Parses a tds:// URL into every option but the password. Throws a usage error if it is malformed.
ClientOptions parse_url(std::string_view url);

}  // namespace sqlxml::tds
