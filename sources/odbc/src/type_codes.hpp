// Maps ODBC's type codes to SQL types.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "sqlxml/mapping/sql_type.hpp"

namespace sqlxml::odbc {

inline constexpr int sql_server_udt = -151;  ///< From Microsoft's msodbcsql.h.

/// What a driver says of a column of a result.
struct ColumnDescription {
  std::string name{};
  int type_code = 0;
  std::uint64_t size = 0;  ///< 0 if there is no limit.
  int decimal_digits = 0;
  bool is_unsigned = false;
  bool is_nullable = true;
  std::string type_name{};
};

/// The SQL type for one of ODBC's or SQL Server's type codes. Returns nothing for any other code.
std::optional<SqlType> type_of_code(const ColumnDescription& column);

}  // namespace sqlxml::odbc
