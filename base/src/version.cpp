#include "sqlxml/base/version.hpp"

namespace sqlxml {

std::string_view version() { return SQLXML_VERSION; }

}  // namespace sqlxml
