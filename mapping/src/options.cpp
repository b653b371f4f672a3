#include "mapping/src/options.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "base/src/ascii.hpp"
#include "base/src/messages.hpp"
#include "xml/src/namespaces.hpp"

namespace sqlxml {
namespace {

constexpr std::array reserved_namespaces{namespaces::xml,     namespaces::xmlns,  namespaces::xs,
                                         namespaces::xsi,     namespaces::sqlxml, namespaces::extensions,
                                         namespaces::fragment};

/// The characters of RFC 3986, less the brackets of an IPv6 host. Parsers refuse or alter any other.
bool is_uri(std::string_view uri) {
  for (std::size_t i = 0; i < uri.size(); ++i) {
    const bool is_escape =
        uri[i] == '%' && i + 2 < uri.size() && hex_value(uri[i + 1]) >= 0 && hex_value(uri[i + 2]) >= 0;
    if (!is_escape && !is_letter(uri[i]) && !is_digit(uri[i]) &&
        !contains("-._~:/?#@!$&'()*+,;=", uri.substr(i, 1))) {
      return false;
    }
  }
  return std::ranges::count(uri, '#') <= 1 && !uri.starts_with(':');
}

}  // namespace

void check_options(const MappingOptions& options) {
  const std::string& uri = options.target_namespace;
  if (!is_uri(uri)) {
    throw Error::usage(
        fmt::format("the namespace {} is not a URI; write other characters as %XX", quote_name(uri)));
  }
  if (std::ranges::count(reserved_namespaces, uri) > 0) {
    throw Error::usage(fmt::format("the namespace {} is reserved", quote_name(uri)));
  }
}

}  // namespace sqlxml
