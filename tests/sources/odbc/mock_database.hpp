#pragma once

// The tables behind the mock driver, and the little SQL that it takes.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <sqlext.h>

namespace sqlxml::mock {

struct Column {
  std::string name;
  SQLSMALLINT type_code = SQL_WVARCHAR;
  SQLULEN size = 100;
  std::string type_name{};
  bool is_hidden = false;  ///< From SELECT *.
  bool is_denied = false;  ///< To the user.
};

using Cell = std::optional<std::u16string>;

struct Result {
  std::vector<Column> columns{};
  std::vector<std::vector<Cell>> rows{};
};

/// A call throws this to return SQL_ERROR.
struct Failure {
  std::string sqlstate;
  std::string message;
};

// The results of SQLTables, and of SQLColumns for a pattern in which '_' is any character.
Result list_tables();
Result list_columns(std::string_view pattern);

/// Takes `SELECT * FROM "t"` or a list of quoted columns, perhaps with `WHERE 1 = 0`, and what a session of
/// MySQL sends. SHOW WARNINGS gives `kept_error` unless that is empty.
Result run_sql(std::string_view sql, std::string_view kept_error);

}  // namespace sqlxml::mock
