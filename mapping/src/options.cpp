#include "mapping/internal/options.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/number_text.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml {
namespace {

constexpr std::array reserved_namespaces{namespaces::xml,     namespaces::xmlns,  namespaces::xs,
                                         namespaces::xsi,     namespaces::sqlxml, namespaces::extensions,
                                         namespaces::fragment};

bool starts_with_authority(std::string_view text) {
  text = text.substr(0, text.find_first_of("/?#"));
  text.remove_prefix(text.rfind('@') + 1);
  const bool has_host = !take_while(text, [](char c) { return c != ':'; }).empty();
  return has_host && (text.empty() || parse_integer<std::uint16_t>(text.substr(1)));
}

/// Allows the characters of RFC 3986, except the brackets of an IPv6 host. XML parsers refuse or alter any
/// other character in a namespace.
bool is_uri(std::string_view uri) {
  for (std::size_t i = 0; i < uri.size(); ++i) {
    const bool is_escape =
        uri[i] == '%' && i + 2 < uri.size() && hex_value(uri[i + 1]) >= 0 && hex_value(uri[i + 2]) >= 0;
    if (!is_escape && !is_letter(uri[i]) && !is_digit(uri[i]) &&
        !contains("-._~:/?#@!$&'()*+,;=", uri.substr(i, 1))) {
      return false;
    }
  }
  std::string_view rest = uri;
  const std::string_view scheme = take_while(rest, [](char c) { return c != ':' && c != '/' && c != '#'; });
  if (take(rest, ':') && (scheme.empty() || rest.empty() || rest.starts_with('#'))) return false;
  return std::ranges::count(uri, '#') <= 1 &&
         (!take(rest, "//") || scheme == "file" || starts_with_authority(rest));
}

}  // namespace

void check_options(const MappingOptions& options) {
  const std::string& uri = options.target_namespace;
  if (!is_uri(uri)) {
    throw Error::usage(
        fmt::format("the namespace {} is not a URI; write other characters as %XX", quote_name(uri)));
  }
  if (contains(uri, ","))
    throw Error::usage("Xerces cannot validate in a namespace with a comma; write it as %2C");
  if (has_item(reserved_namespaces, uri)) {
    throw Error::usage(fmt::format("the namespace {} is reserved", quote_name(uri)));
  }
}

}  // namespace sqlxml
