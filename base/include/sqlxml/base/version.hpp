#pragma once

#include <string_view>

namespace sqlxml {

/// The library's version, as MAJOR.MINOR.PATCH.
std::string_view version();

}  // namespace sqlxml
