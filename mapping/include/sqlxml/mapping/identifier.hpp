#pragma once

#include <span>
#include <string>
#include <string_view>

#include "sqlxml/mapping/options.hpp"

// SQL identifiers to XML Names and back. All text is UTF-8, and identifiers are given without quotes.
namespace sqlxml {

enum class Escaping {
  full,
  partial,  ///< Keeps a colon after the first character, and a leading "xml".
};

/// Escapes each character that an XML Name cannot have, as in `Order_x0020_Date` (9.1). Throws for an empty
/// identifier or broken UTF-8.
std::string escape_identifier(std::string_view identifier, Escaping escaping = Escaping::full,
                              Compat compat = Compat::iso);

/// Escapes each part fully, including any periods in it, and joins the parts with periods (9.2).
std::string escape_multipart_name(std::span<const std::string_view> parts, Compat compat = Compat::iso);

/// Undoes full or partial escaping (9.3). Compat::dotnet also reads eight-digit escapes.
std::string unescape_name(std::string_view name, Compat compat = Compat::iso);

}  // namespace sqlxml
