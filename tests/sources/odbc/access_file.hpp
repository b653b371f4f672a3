#pragma once

// Writes a file in the format of Access 2000, with just as much as MDB Tools reads. No packaged program can.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace sqlxml::test {

enum class AccessType : std::uint8_t {
  boolean = 1,
  byte,
  integer,
  long_integer,
  money,
  single,
  double_precision,
  datetime,
  binary,
  text,
  ole,
  memo,
  guid = 15,
  numeric,
  complex = 18,
};

struct AccessColumn {
  std::string name;
  AccessType type;
  std::uint8_t scale = 0;
};

/// The stored bytes of each value, but UTF-8 for a text or a memo. A boolean is true unless it is null.
using AccessRow = std::vector<std::optional<std::string>>;

/// The bytes of a file with one table, a saved query named Report, and linked tables named Entrepôt and
/// Server. The rows must fit one page, memos and OLE objects aside.
std::string access_file(const std::string& table, const std::vector<AccessColumn>& columns,
                        const std::vector<AccessRow>& rows);

/// A number as the file stores it.
template <class Number>
std::string access_number(Number number) {
  return {reinterpret_cast<const char*>(&number), sizeof number};
}

}  // namespace sqlxml::test
