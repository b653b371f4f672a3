#pragma once

#include <optional>
#include <string_view>

namespace sqlxml::validation {

/// An XSD for Microsoft's `sqltypes` namespace, which the XSDs of SQL Server's FOR XML import by its URL.
/// Returns nothing for another namespace. The types have the bases and the sizes of Microsoft's, but not the
/// patterns and the ranges of its dates.
std::optional<std::string_view> sqltypes_schema(std::string_view uri);

}  // namespace sqlxml::validation
