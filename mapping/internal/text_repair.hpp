#pragma once

#include <string>
#include <string_view>

#include "sqlxml/mapping/options.hpp"

namespace sqlxml {

/// The size of `_x000B_`, and so the most that InvalidChars::escape multiplies a length by.
inline constexpr std::size_t escape_size = 7;

void append_escape(std::string& out, char32_t c, Compat compat = Compat::iso);

/// Sets `out` to `text` with the policy applied to each character that XML forbids, and throws where the
/// policy has no remedy. InvalidChars::escape also protects what would read as an escape, so that
/// `unescape_name` undoes it.
void repair_text(std::string& out, std::string_view text, InvalidChars policy);

}  // namespace sqlxml
