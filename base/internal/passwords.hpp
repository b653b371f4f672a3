#pragma once

#include <string>
#include <string_view>

namespace sqlxml {

/// Returns `message` with asterisks in place of any password that `location` contains. `location` is a URL or
/// a connection string. Libraries quote the input that they cannot parse, so this hides too much rather than
/// too little.
std::string hide_passwords(std::string message, std::string_view location);

}  // namespace sqlxml
