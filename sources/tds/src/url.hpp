#pragma once

#include <string_view>

#include "sqlxml/tds/client.hpp"

namespace sqlxml::tds {

/// All but the password. A bad URL is a usage error.
ClientOptions parse_url(std::string_view url);

}  // namespace sqlxml::tds
