#include "sqlxml/engine/open_source.hpp"

#include "base/src/ascii.hpp"
#include "sqlxml/sources/sqlite.hpp"

#ifdef SQLXML_WITH_ODBC
#include "sqlxml/sources/odbc.hpp"
#endif
#ifdef SQLXML_WITH_POSTGRESQL
#include "sqlxml/sources/postgresql.hpp"
#endif

namespace sqlxml {

std::unique_ptr<Source> open_source(std::string_view location, const SourceOptions& options) {
  if (location.starts_with("postgresql://") || location.starts_with("postgres://")) {
#ifdef SQLXML_WITH_POSTGRESQL
    return open_postgresql(location, options.inspection);
#else
    throw Error::usage("this build of sqlxml has no support for PostgreSQL");
#endif
  }
  if (take(location, "odbc:")) {
#ifdef SQLXML_WITH_ODBC
    return open_odbc(location, options.inspection);
#else
    throw Error::usage("this build of sqlxml has no support for ODBC");
#endif
  }
  std::string_view rest = location;
  if (!take_while(rest, [](char c) { return is_letter(c); }).empty() && rest.starts_with("://")) {
    throw Error::usage("a source is a file, postgresql://... or odbc:CONNECTION-STRING");
  }
  return open_sqlite(location, {.inspection = options.inspection});
}

}  // namespace sqlxml
