#include "sqlxml/engine/open_source.hpp"

namespace sqlxml {

std::unique_ptr<Source> open_source(std::string_view location, const SourceOptions& options) {
  return open_sqlite(location, {.types = options.sqlite_types});
}

}  // namespace sqlxml
