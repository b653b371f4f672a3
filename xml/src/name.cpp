#include "sqlxml/xml/name.hpp"

#include <atomic>

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "sqlxml/xml/atom.hpp"
#include "xml/internal/characters.hpp"
#include "xml/internal/markup_rules.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml {
namespace {

std::uint64_t next_name_id() {
  static std::atomic<std::uint64_t> last_id = 0;
  return last_id.fetch_add(1, std::memory_order_relaxed) + 1;
}

}  // namespace

Name::Name(std::string_view namespace_uri, std::string_view prefix, std::string_view local_name)
    : namespace_uri_(Text(namespace_uri).view()),
      qualified_(prefix.empty() ? std::string(local_name) : fmt::format("{}:{}", prefix, local_name)),
      prefix_size_(prefix.size()),
      id_(next_name_id()),
      is_declaration_(namespace_uri == namespaces::xmlns && (prefix == "xmlns" || qualified_ == "xmlns")) {
  if (!is_ncname(local_name) || !(prefix.empty() || is_ncname(prefix))) {
    throw Error(quote_name(qualified_) + " is not an XML name");
  }
  if (!is_declaration_) check_binding(prefix, namespace_uri);
}

Name Name::declaration_of(std::string_view prefix) {
  return prefix.empty() ? Name(namespaces::xmlns, {}, "xmlns") : Name(namespaces::xmlns, "xmlns", prefix);
}

}  // namespace sqlxml
