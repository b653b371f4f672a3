#include "sqlxml/sources/source.hpp"

namespace sqlxml {

Table Source::describe_query(std::string_view /*sql*/) {
  throw Error::usage("this source cannot run a query");
}

}  // namespace sqlxml
