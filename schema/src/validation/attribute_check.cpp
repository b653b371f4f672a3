#include "schema/src/validation/attribute_check.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "schema/src/validation/shortcuts.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml::validation {
namespace {

/// Any element may have these four.
bool is_instance_attribute(const Name& name) {
  const std::string_view local = name.local_name();
  return name.namespace_uri() == namespaces::xsi &&
         (local == "nil" || local == "type" || local == "schemaLocation" ||
          local == "noNamespaceSchemaLocation");
}

bool may_hold_names(const SimpleType& type) {
  return type.name_rule != NameRule::none || type.primitive == Primitive::list ||
         type.primitive == Primitive::any_member;
}

}  // namespace

void AttributeCheck::check(const Type& type, std::span<const Attribute> attributes) {
  std::size_t required = 0;
  std::size_t ids = 0;
  for (const auto& [name, value] : attributes) {
    if (name->is_declaration()) continue;
    const AttributeUse* use = find_use(type, *name, *symbols_.find(*name).symbol);
    if (use == nullptr) continue;
    if (use->is_required) ++required;
    if (use->type->name_rule == NameRule::id && ++ids == 2)
      reporter_.report("the element has two attributes of the type ID");
    check_present(*use, value);
  }
  if (required < type.required_attributes || type.has_attribute_defaults) check_absent(type, attributes);
}

/// Returns null if the attribute needs no check, or is not allowed.
const AttributeUse* AttributeCheck::find_use(const Type& type, const Name& name, const Symbol& symbol) {
  const auto use = std::ranges::lower_bound(type.attributes, &symbol, {}, &AttributeUse::name);
  if (use != type.attributes.end() && use->name == &symbol) return &*use;
  if (is_instance_attribute(name)) return nullptr;
  const std::optional<Wildcard>& wildcard = type.attribute_wildcard;
  const bool is_admitted = wildcard && wildcard->admits(symbol.uri);
  if (is_admitted && wildcard->processing == Processing::skip) return nullptr;
  if (is_admitted && (symbol.attribute != nullptr || wildcard->processing == Processing::lax))
    return symbol.attribute;
  reporter_.report(fmt::format("attribute {} is not declared for this element", describe(name)));
  return nullptr;
}

void AttributeCheck::check_present(const AttributeUse& use, const Atom& atom) {
  const bool is_fixed = use.constraint && use.constraint->is_fixed;
  if (!keys_.needs_attributes() && !is_fixed && is_surely_valid(*use.type, atom)) return;
  text_.clear();
  append_text(text_, atom);
  const IdentityCheck::Value value =
      values_.check({use.type, is_fixed ? &*use.constraint : nullptr, use.name}, text_,
                    keys_.needs_attributes() ? ValueCheck::Key::compute : ValueCheck::Key::skip);
  if (keys_.needs_attributes()) keys_.add_attribute(*use.name, value);
}

void AttributeCheck::check_absent(const Type& type, std::span<const Attribute> attributes) {
  for (const AttributeUse& use : type.attributes) {
    const bool default_matters = use.constraint && (keys_.needs_attributes() || may_hold_names(*use.type));
    const auto is_use = [&](const Attribute& attribute) {
      return symbols_.find(*attribute.name).symbol == use.name;
    };
    if (!(use.is_required || default_matters) || std::ranges::any_of(attributes, is_use)) continue;
    if (use.is_required) {
      reporter_.report("missing required attribute " + describe(*use.name));
    } else {
      const IdentityCheck::Value value = values_.take_default(*use.type, *use.constraint);
      if (keys_.needs_attributes()) keys_.add_attribute(*use.name, value);
    }
  }
}

}  // namespace sqlxml::validation
