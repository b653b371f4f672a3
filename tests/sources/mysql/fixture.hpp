#pragma once

#include "tests/import/support.hpp"

namespace sqlxml::test {

using testing::UnorderedElementsAre;

/// Each test starts a server, so one test makes several checks. Its SQL suits both MariaDB and MySQL.
class MySql : public testing::Test {
 protected:
  explicit MySql(const Arguments& settings = {}) : server_(MySqlProduct::any, settings) {}

  std::string url() const { return server_.url(); }
  std::string sql(std::string_view script) const { return server_.sql(script); }

  /// A query of the numbers from 1 to `count`, in the column n. `count` is at most 100,000.
  static std::string numbers(int count) {
    const std::string digits =
        "(SELECT 0 AS d UNION SELECT 1 UNION SELECT 2 UNION SELECT 3 UNION SELECT 4 UNION SELECT 5 UNION "
        "SELECT 6 UNION SELECT 7 UNION SELECT 8 UNION SELECT 9)";
    return fmt::format(
        "SELECT n FROM (SELECT CAST(1 + a.d + 10 * b.d + 100 * c.d + 1000 * e.d + 10000 * f.d AS SIGNED) AS "
        "n "
        "FROM {0} a, {0} b, {0} c, {0} e, {0} f) s WHERE n <= {1} ORDER BY n",
        digits, count);
  }

  /// Each table's definition and the checksum of its rows, and the names of all databases.
  std::string state() const {
    std::string script = "SHOW DATABASES;";
    for (const std::string& table : split(sql("SHOW TABLES"), '\n')) {
      if (!table.empty())
        script += fmt::format("SHOW CREATE TABLE `{0}`; CHECKSUM TABLE `{0}` EXTENDED;", table);
    }
    return sql(script);
  }

  /// The table's column types, with commas between them. Display widths are left out, as MySQL 8 does.
  std::string types_of(const std::string& table) const {
    std::string types;
    for (const std::string& line : split(sql("SHOW COLUMNS FROM " + table), '\n')) {
      std::string type = split(line, '\t').at(1);
      if (const std::size_t at = type.find("int("); at != std::string::npos && type != "tinyint(1)")
        type.erase(at + 3, type.find(')') - at - 2);
      types += (types.empty() ? "" : ", ") + type;
    }
    return types;
  }

  MariaDbServer server_;
};

inline Exported export_with_keys(std::string_view script) {
  const TempDir dir;
  return export_from(
      *open_source(dir.write("db.sql", script), {.script = {.dialect = SqlDialect::postgresql}}),
      {.mapping = {.keys = true}});
}

inline Exported without_xsd(std::string document) { return {std::move(document), {}, {}}; }

inline Exported rows_of_table(std::string_view table, std::string_view rows) {
  return without_xsd(fmt::format("<{0}>{1}</{0}>", table, rows));
}

}  // namespace sqlxml::test
