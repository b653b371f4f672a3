#include "xml/internal/element_stack.hpp"

#include <algorithm>
#include <bitset>
#include <utility>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "xml/internal/markup_rules.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml {
namespace {

/// Up to this many prefixes stay in the map after they go out of scope, since the next row is likely to
/// declare them again.
constexpr std::size_t remembered_prefixes = 256;

/// True only if all local names differ. False may come from two names with one hash.
bool surely_differ(std::span<const Attribute> attributes) {
  constexpr unsigned hash_bits = 12;
  std::bitset<std::size_t{1} << hash_bits> seen;
  for (const Attribute& attribute : attributes) {
    auto bit = seen[hash_both_ends(attribute.name->local_name()) >> (64 - hash_bits)];
    if (bit) return false;
    bit = true;
  }
  return true;
}

}  // namespace

ElementStack::ElementStack() {
  bind(find_prefix(""));
  bind(find_prefix("xml")).uri = namespaces::xml;
}

void ElementStack::inherit(const ElementStack& outer) {
  for (const auto& [text, prefix] : outer.prefixes_) {
    if (prefix.binding != unbound) bind(find_prefix(text)).uri = outer.bindings_[prefix.binding].uri;
  }
  refresh_default_uri();
  depth_ = outer.depth_;
  stage_ = outer.stage_;
}

std::span<const Attribute> ElementStack::enter(const Name& element, std::span<const Attribute> attributes) {
  const bool is_simple = attributes.empty() && is_in_default_namespace(element);
  ++depth_;
  if (is_simple) return attributes;

  note_content();
  ++element_count_;
  if (element.is_declaration()) throw Error(quote_name(element.qualified()) + " cannot name an element");
  check_unique(attributes);
  for (const Attribute& attribute : attributes) {
    if (attribute.name->is_declaration()) declare(attribute);
  }
  completed_.clear();
  require(element, attributes);
  for (const Attribute& attribute : attributes) {
    const Name& name = *attribute.name;
    if (name.is_declaration()) continue;
    if (!name.prefix().empty()) {
      require(name, attributes);
    } else if (!name.namespace_uri().empty() || name.qualified() == "xmlns") {
      throw Error(fmt::format("the attribute {} needs a prefix", quote_name(name.qualified())));
    }
  }
  refresh_default_uri();
  return completed_.empty() ? attributes : completed_;
}

void ElementStack::leave() {
  if (depth_ == 0) throw Error("an element ends that was never started");
  --depth_;
  while (bindings_[binding_count_ - 1].depth > depth_) {
    const Binding& binding = bindings_[--binding_count_];
    binding.prefix->second.binding = binding.shadowed;
    if (binding.shadowed == unbound && prefixes_.size() > remembered_prefixes)
      prefixes_.erase(binding.prefix);
    refresh_default_uri();
  }
}

std::optional<std::string_view> ElementStack::namespace_of(std::string_view prefix) const {
  if (prefix.empty()) return default_uri_;
  const auto found = prefixes_.find(prefix);
  if (found == prefixes_.end() || found->second.binding == unbound) return std::nullopt;
  return bindings_[found->second.binding].uri;
}

std::vector<std::pair<std::string_view, std::string_view>> ElementStack::declarations() const {
  std::vector<std::pair<std::string_view, std::string_view>> in_scope;
  for (const auto& [text, prefix] : prefixes_) {
    if (prefix.binding != unbound)
      in_scope.emplace_back(prefix.declaration.qualified(), bindings_[prefix.binding].uri);
  }
  return in_scope;
}

void ElementStack::note_declaration() {
  if (stage_ != Stage::start) throw Error("an XML declaration must come first");
  stage_ = Stage::prolog;
}

void ElementStack::note_doctype() {
  if (stage_ > Stage::prolog) throw Error("a DOCTYPE must come once, before the content");
  stage_ = Stage::after_doctype;
}

void ElementStack::note_leading_value(const Atom& atom) {
  const Text* text = std::get_if<Text>(&atom);
  if (text != nullptr && trim(text->view()).empty()) {
    note_misc();
  } else {
    note_content();
  }
}

void ElementStack::check_all_closed() const {
  if (depth_ > 0) throw Error(fmt::format("the document ends with {} open element(s)", depth_));
}

ElementStack::Prefixes::iterator ElementStack::find_prefix(std::string_view prefix) {
  const auto found = prefixes_.find(prefix);
  return found != prefixes_.end() ? found
                                  : prefixes_.emplace(prefix, Prefix{Name::declaration_of(prefix)}).first;
}

void ElementStack::declare(const Attribute& declaration) {
  const Name& name = *declaration.name;
  const auto prefix = find_prefix(name.prefix().empty() ? "" : name.local_name());
  prefix->second.last_element = element_count_;
  Binding& binding = bind(prefix);
  append_text(binding.uri, declaration.value);
  check_binding(prefix->first, binding.uri);
}

/// Makes sure that the prefix of `name` is bound to its namespace, and adds a declaration if it is not.
void ElementStack::require(const Name& name, std::span<const Attribute> attributes) {
  const auto entry = find_prefix(name.prefix());
  Prefix& prefix = entry->second;
  const bool is_used_by_this_element = prefix.last_element == element_count_;
  prefix.last_element = element_count_;
  if (prefix.binding != unbound && bindings_[prefix.binding].uri == name.namespace_uri()) return;
  if (is_used_by_this_element) {
    throw Error(
        fmt::format("the prefix {} stands for two namespaces in one element", quote_name(name.prefix())));
  }
  Binding& binding = bind(entry);
  binding.uri = name.namespace_uri();
  if (completed_.empty()) completed_.assign(attributes.begin(), attributes.end());
  completed_.push_back({&prefix.declaration, Text(binding.uri)});
}

ElementStack::Binding& ElementStack::bind(Prefixes::iterator prefix) {
  if (binding_count_ == bindings_.size()) bindings_.emplace_back();
  Binding& binding = bindings_[binding_count_];
  binding.prefix = prefix;
  binding.uri.clear();
  binding.depth = depth_;
  binding.shadowed = std::exchange(prefix->second.binding, binding_count_++);
  return binding;
}

void ElementStack::refresh_default_uri() {
  // The empty prefix sorts first and is always bound.
  default_uri_ = bindings_[prefixes_.begin()->second.binding].uri;
}

void ElementStack::check_unique(std::span<const Attribute> attributes) {
  if (attributes.size() < 2 || surely_differ(attributes)) return;
  const auto expanded = [](const Name* name) { return std::pair(name->local_name(), name->namespace_uri()); };
  sorted_names_.clear();
  for (const Attribute& attribute : attributes) sorted_names_.push_back(attribute.name);
  std::ranges::sort(sorted_names_, {}, expanded);
  const auto duplicate = std::ranges::adjacent_find(sorted_names_, {}, expanded);
  if (duplicate != sorted_names_.end()) {
    throw Error(fmt::format("an element has the attribute {} twice", quote_name((*duplicate)->qualified())));
  }
}

}  // namespace sqlxml
