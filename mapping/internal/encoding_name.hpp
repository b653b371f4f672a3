#pragma once

#include <string>
#include <string_view>

namespace sqlxml {

/// ICU's name for an SQL character set.
std::string encoding_name(std::string_view character_set);

}  // namespace sqlxml
