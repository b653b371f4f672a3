#include "schema/src/type_reader.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "mapping/internal/element_names.hpp"
#include "mapping/internal/type_facts.hpp"
#include "schema/src/predefined_types.hpp"
#include "schema/src/restriction.hpp"
#include "sqlxml/mapping/identifier.hpp"

namespace sqlxml {
namespace {

/// Whether the restriction has exactly this base and these facets.
bool has_facets(const XsdNode& restriction, const Restriction& wanted) {
  std::vector<std::pair<std::string_view, std::string_view>> ours;
  std::vector<std::pair<std::string_view, std::string_view>> theirs;
  for (const auto& [facet, value] : wanted.facets) {
    if (value) ours.emplace_back(facet, *value);
  }
  for (const XsdNode& facet : restriction.children) theirs.emplace_back(facet.name, facet.attribute("value"));
  return restriction.attribute("base") == wanted.base && std::ranges::is_permutation(ours, theirs);
}

/// An annotation that says INTEGER does not say the range, which differs between databases. So the range
/// comes from `plain`, the type that the base and the facets give.
SqlType with_range_of(const SqlType& type, const SqlType& plain) {
  const auto* integer = type.as<IntegerType>();
  const auto* range = plain.as<IntegerType>();
  if (integer == nullptr || range == nullptr || integer->keyword == IntegerType::Keyword::mediumint)
    return type;
  return IntegerType{integer->keyword, range->bits, range->is_unsigned};
}

bool holds_any_xml(const XsdNode& complex_type) {
  const XsdNode* sequence = complex_type.child("xs:sequence");
  return complex_type.attribute("mixed") == "true" ||
         (sequence != nullptr && sequence->child("xs:any") != nullptr);
}

std::string_view annotated_kind(const XsdNode& definition) {
  const XsdNode* note = definition.annotation("sqlxml:sqltype");
  return note == nullptr ? "" : note->attribute("kind");
}

}  // namespace

SqlType TypeReader::of_element(const XsdNode& element) {
  return with_position(element.position, [&] {
    if (const std::optional<SqlType> own = annotated_type(element); own && own->is<CharacterType>())
      return *own;
    if (const XsdNode* definition = xsd_.type_of(element)) return of_definition(*definition);
    return of_name(element.attributes.contains("type") ? element.attribute("type") : "xs:anyType", element);
  });
}

SqlType TypeReader::of_name(std::string_view name, const XsdNode& user) {
  if (name.starts_with("xs:")) return of_built_in(name, {});
  if (const XsdNode* definition = xsd_.type_named(name)) return of_definition(*definition);
  // PostgreSQL leaves out the definition of a domain's base.
  const std::optional<SqlType> type = type_of_name(name);
  if (!type) throw user.error(fmt::format("the type {} is not defined in this file", quote_name(name)));
  return name == "CHAR" ? CharacterType{} : *type;
}

SqlType TypeReader::of_definition(const XsdNode& definition) {
  const auto [entry, is_new] = known_.try_emplace(&definition);
  std::optional<SqlType>& type = entry->second;
  if (is_new && depth_ <= max_type_height) {
    ++depth_;
    type = with_position(definition.position, [&] { return read_definition(definition); });
    --depth_;
  }
  if (!type) throw definition.error("the type is nested too deeply, or in itself");
  return *type;
}

SqlType TypeReader::read_definition(const XsdNode& definition) {
  SqlType base = definition.name == "xs:simpleType" ? of_simple(definition) : of_complex(definition);
  const std::optional<NamedType> named = naming_of(definition, base);
  return named ? *named : base;
}

SqlType TypeReader::of_simple(const XsdNode& definition) {
  const XsdNode* restriction = definition.child("xs:restriction");
  // A list or a union is kept as its text. PostgreSQL defines an unlimited NUMERIC with no content at all.
  if (restriction == nullptr)
    return own_name(definition) == "NUMERIC" ? SqlType(DecimalType{}) : CharacterType{};
  if (const XsdNode* inner = restriction->child("xs:simpleType")) return of_definition(*inner);
  const std::string_view base = restriction->attribute("base");
  if (base.starts_with("xs:")) return refined(of_built_in(base, *restriction), definition, *restriction);
  const std::optional<SqlType> own = annotated_type(*restriction);
  return own ? *own : of_name(base, *restriction);
}

SqlType TypeReader::of_built_in(std::string_view base, const XsdNode& restriction) {
  if (base == "xs:yearMonthDuration" || base == "xs:dayTimeDuration") options_.xsd_version = XsdVersion::v1_1;
  if (base.ends_with("Binary")) {
    options_.binary = base == "xs:hexBinary" ? BinaryEncoding::hex : BinaryEncoding::base64;
    if (binary_ && *binary_ != options_.binary)
      throw Error("the XSD has both xs:hexBinary and xs:base64Binary");
    binary_ = options_.binary;
  }
  return type_of_facets(base, restriction);
}

/// A more exact type than `plain`, which the base and the facets give. An annotation is always trusted. A
/// type's name, such as VARCHAR_10, is trusted only if the facets are exactly those that we would write for
/// it.
SqlType TypeReader::refined(const SqlType& plain, const XsdNode& definition,
                            const XsdNode& restriction) const {
  const bool is_enum =
      restriction.child("xs:enumeration") != nullptr || own_name(definition).starts_with("Enum.");
  if (is_enum && plain.is<CharacterType>()) {
    EnumType type;
    for (const XsdNode& facet : restriction.children) {
      const std::string label(facet.attribute("value"));
      if (facet.name != "xs:enumeration") continue;
      type.labels.push_back(options_.invalid_chars == InvalidChars::escape ? unescape_name(label) : label);
    }
    return type;
  }
  if (const std::optional<SqlType> annotated = annotated_type(definition))
    return with_range_of(*annotated, plain);
  const std::optional<SqlType> named = type_of_name(own_name(definition));
  if (!named || named->is<NamedType, XmlType, SpatialType, RowType, CollectionType>()) return plain;
  const SqlType candidate = with_range_of(*named, plain);
  return has_facets(restriction, restriction_of(candidate, options_)) ? candidate : plain;
}

SqlType TypeReader::of_complex(const XsdNode& definition) {
  const XsdNode* note = definition.annotation("sqlxml:sqltype");
  const std::string_view kind = annotated_kind(definition);
  if ((kind == "DOMAIN" || kind == "DISTINCT") && xsd_.type_named(note->attribute("mappedType")) != nullptr)
    return of_name(note->attribute("mappedType"), *note);
  if (holds_any_xml(definition)) return XmlType{};
  if (definition.child("xs:simpleContent") != nullptr) {
    // Only an annotation says whether a domain is over a geometry or a geography. Without one, it is a
    // geometry.
    const std::string_view name = own_name(definition);
    if (name == "GEOGRAPHY") return SpatialType{SpatialKind::geography};
    if (name == "GEOMETRY" || name.starts_with("Domain.") || name.starts_with("UDT.")) return SpatialType{};
  }

  const std::vector<XsdElement> elements = xsd_.elements_of(definition);
  const bool is_bounded_array = kind == "ARRAY" || own_name(definition).starts_with("Array_");
  if (elements.size() == 1 && elements[0].name == collection_element &&
      (elements[0].is_repeated || is_bounded_array)) {
    const XsdNode& element = *elements[0].declaration;
    if (kind == "MULTISET" || own_name(definition).starts_with("Multiset."))
      return CollectionType{CollectionType::Kind::multiset, of_element(element)};
    std::optional<std::int64_t> limit = note == nullptr ? std::nullopt : note->number("maxElements");
    if (!limit && element.attribute("maxOccurs") != "unbounded") limit = element.number("maxOccurs");
    return CollectionType{CollectionType::Kind::array, of_element(element), limit};
  }
  RowType row;
  for (const XsdElement& element : elements) {
    if (element.is_repeated) throw element.declaration->error("a field of a row cannot repeat");
    row.fields.push_back({element.name, of_element(*element.declaration)});
  }
  return row;
}

/// If the definition is that of a domain, a distinct type or a database's own type, returns that type over
/// `base`.
std::optional<NamedType> TypeReader::naming_of(const XsdNode& definition, const SqlType& base) const {
  using Kind = NamedType::Kind;
  const XsdNode* extension = definition.annotation("ext:type");
  if (extension != nullptr && !extension->attribute("native").empty())
    return NamedType{Kind::native, {.local = std::string(extension->attribute("native"))}, base};

  const std::string_view name = own_name(definition);
  const std::vector<std::string> parts = name_parts(name);
  const XsdNode* restriction = definition.child("xs:restriction");
  const bool is_derived = restriction != nullptr && !restriction->attribute("base").starts_with("xs:");
  // PostgreSQL also names built-in types such as uuid UDT.*, but does not derive them from another SQL type.
  if (parts.size() == 4 && (parts[0] == "Domain" || parts[0] == "UDT") &&
      (is_derived || definition.name == "xs:complexType"))
    return NamedType{parts[0] == "UDT" ? Kind::distinct : Kind::domain, {parts[1], parts[2], parts[3]}, base};

  if (const std::string_view kind = annotated_kind(definition); kind == "DOMAIN" || kind == "DISTINCT") {
    const auto text = [&](std::string_view key) {
      return std::string(definition.annotation("sqlxml:sqltype")->attribute(key));
    };
    if (text("typeName").empty()) return std::nullopt;
    return NamedType{kind == "DOMAIN" ? Kind::domain : Kind::distinct,
                     {text("catalogName"), text("schemaName"), text("typeName")},
                     base};
  }
  const std::string identifier = identifier_of_element(name);
  if (!is_derived || name.empty() || identifier != to_upper(identifier)) return std::nullopt;
  return NamedType{Kind::native, {.local = to_lower(identifier)}, base};
}

/// The definition's name, without the number that TypeDefinitions adds if another type has the same name.
std::string_view TypeReader::own_name(const XsdNode& definition) const {
  const std::string_view name = definition.attribute("name");
  const std::size_t period = name.find_last_not_of("0123456789");
  const bool is_numbered = period != std::string_view::npos && name[period] == '.' &&
                           xsd_.type_named(name.substr(0, period)) != nullptr;
  return is_numbered ? name.substr(0, period) : name;
}

}  // namespace sqlxml
