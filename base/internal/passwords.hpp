#pragma once

#include <string>
#include <string_view>

namespace sqlxml {

/// `message` with asterisks for any password in `location`, a URL or a connection string. Libraries quote
/// what they cannot parse, so this errs towards hiding.
std::string hide_passwords(std::string message, std::string_view location);

}  // namespace sqlxml
