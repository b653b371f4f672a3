#pragma once

#include <cstdint>
#include <string_view>

#include <mysql.h>

#include "sources/mysql/src/connection.hpp"

namespace sqlxml::mysql {

/// Reads the values of a query's BIT column.
///
/// A server sends a stored BIT as its bytes, but most expressions of that type as decimal digits, so 5 may
/// come as 0x05 or as "5". MariaDB flags the digits. MySQL does not, so there the value itself has to show
/// it.
class BitValues {
 public:
  BitValues(const MYSQL_FIELD& field, const ServerVersion& server);

  /// Throws if the value could be either.
  std::uint64_t number_in(std::string_view sent) const;

 private:
  enum class Form { bytes, digits, unknown };

  Form form_ = Form::unknown;
  unsigned long bit_count_;
};

}  // namespace sqlxml::mysql
