#include "schema/src/validation/simple_types.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>
#include <xercesc/validators/datatype/DatatypeValidatorFactory.hpp>
#include <xercesc/validators/datatype/UnionDatatypeValidator.hpp>

#include "base/internal/ascii.hpp"
#include "base/internal/number_text.hpp"
#include "base/internal/numeral.hpp"
#include "schema/src/validation/shortcuts.hpp"
#include "schema/src/validation/value_check.hpp"
#include "schema/src/validation/value_key.hpp"
#include "xml/internal/xerces_parser.hpp"

namespace sqlxml::validation {
namespace {

using xercesc::DatatypeValidator;

DatatypeValidator& built_in(const XMLCh* name) {
  return *xercesc::DatatypeValidatorFactory::getBuiltInRegistry()->get(name);
}

Primitive primitive_of(const DatatypeValidator& type) {
  switch (type.getType()) {
    case DatatypeValidator::AnyURI: return Primitive::any_uri;
    case DatatypeValidator::QName: return Primitive::qname;
    case DatatypeValidator::NOTATION: return Primitive::notation;
    case DatatypeValidator::Boolean: return Primitive::boolean;
    case DatatypeValidator::Decimal: return Primitive::decimal;
    case DatatypeValidator::Float: return Primitive::single_float;
    case DatatypeValidator::Double: return Primitive::double_float;
    case DatatypeValidator::HexBinary: return Primitive::hex_binary;
    case DatatypeValidator::Base64Binary: return Primitive::base64_binary;
    case DatatypeValidator::Duration: return Primitive::duration;
    case DatatypeValidator::DateTime: return Primitive::date_time;
    case DatatypeValidator::Date: return Primitive::date;
    case DatatypeValidator::Time: return Primitive::time;
    case DatatypeValidator::YearMonth: return Primitive::g_year_month;
    case DatatypeValidator::Year: return Primitive::g_year;
    case DatatypeValidator::MonthDay: return Primitive::g_month_day;
    case DatatypeValidator::Month: return Primitive::g_month;
    case DatatypeValidator::Day: return Primitive::g_day;
    case DatatypeValidator::List: return Primitive::list;
    case DatatypeValidator::Union: return Primitive::any_member;
    default: return Primitive::string;
  }
}

NameRule name_rule_of(const DatatypeValidator& type) {
  switch (type.getType()) {
    case DatatypeValidator::Name: return NameRule::name;
    case DatatypeValidator::NCName: return NameRule::ncname;
    case DatatypeValidator::ID: return NameRule::id;
    case DatatypeValidator::IDREF: return NameRule::idref;
    case DatatypeValidator::ENTITY: return NameRule::entity;
    default: return NameRule::none;
  }
}

WhiteSpace white_space_of(const DatatypeValidator& type) {
  if (type.getType() == DatatypeValidator::AnySimpleType) return WhiteSpace::preserve;
  if (type.getType() != DatatypeValidator::String) return WhiteSpace::collapse;
  if (type.getWSFacet() == DatatypeValidator::PRESERVE) return WhiteSpace::preserve;
  return type.getWSFacet() == DatatypeValidator::REPLACE ? WhiteSpace::replace : WhiteSpace::collapse;
}

/// Xerces accepts some texts that are not numbers, dates or durations, such as `.`, `12:00:60` and `PT.S`.
std::optional<std::string> grammar_of(Primitive primitive) {
  const std::string number = R"([+\-]?([0-9]+(\.[0-9]*)?|\.[0-9]+))";
  const std::string year = "-?[0-9]{4,}";
  const std::string time = R"([0-9]{2}:[0-9]{2}:[0-5][0-9](\.[0-9]+)?)";
  const std::string zone = R"((Z|[+\-][0-9]{2}:[0-9]{2})?)";
  switch (primitive) {
    case Primitive::decimal: return number;
    case Primitive::single_float:
    case Primitive::double_float: return number + R"(([Ee][+\-]?[0-9]+)?|-?INF|NaN)";
    case Primitive::duration:
      return R"(-?P([0-9]+Y)?([0-9]+M)?([0-9]+D)?(T([0-9]+H)?([0-9]+M)?(([0-9]+(\.[0-9]*)?|\.[0-9]+)S)?)?)";
    case Primitive::date_time: return year + "-[0-9]{2}-[0-9]{2}T" + time + zone;
    case Primitive::date: return year + "-[0-9]{2}-[0-9]{2}" + zone;
    case Primitive::time: return time + zone;
    case Primitive::g_year_month: return year + "-[0-9]{2}" + zone;
    case Primitive::g_year: return year + zone;
    case Primitive::g_month_day: return "--[0-9]{2}-[0-9]{2}" + zone;
    case Primitive::g_month: return "--[0-9]{2}(--)?" + zone;
    case Primitive::g_day: return "---[0-9]{2}" + zone;
    default: return std::nullopt;
  }
}

/// A facet that this type gives itself.
std::optional<std::string> facet_of(const DatatypeValidator& type, const XMLCh* name) {
  const xercesc::KVStringPair* facet = type.getFacets() == nullptr ? nullptr : type.getFacets()->get(name);
  return facet == nullptr ? std::nullopt : std::optional(to_utf8(facet->getValue()));
}

std::optional<std::size_t> count_facet_of(const DatatypeValidator& type, const XMLCh* name) {
  const std::optional<std::string> literal = facet_of(type, name);
  if (!literal) return std::nullopt;
  std::string_view digits = trim(*literal);
  if (!take(digits, '+')) take(digits, '-');
  return parse_integer<std::size_t>(digits);
}

constexpr std::array<BoundFacet, 4> bound_facets{{{"minInclusive", true, false},
                                                  {"minExclusive", true, true},
                                                  {"maxInclusive", false, false},
                                                  {"maxExclusive", false, true}}};

/// A bound that `range` cannot hold makes it empty, which leaves every value to Xerces.
void narrow_decimals(NumberRange& range, const BoundFacet& facet, std::string_view literal) {
  const std::optional<Numeral> bound = Numeral::parse(literal);
  if (!bound || (!bound->is_zero() && (bound->order() > Decimal::max_digits - NumberRange::scale ||
                                       bound->needed_scale() > NumberRange::scale))) {
    range.low = NumberRange::most;
    return;
  }
  const Int128 value =
      static_cast<Int128>(bound->scaled(NumberRange::scale)) * (bound->is_negative() ? -1 : 1);
  const int step = facet.is_exclusive ? 1 : 0;
  if (facet.is_lower) {
    range.low = std::max(range.low, value + step);
  } else {
    range.high = std::min(range.high, value - step);
  }
}

/// Returns whether `source` has a facet that Xerces must check.
bool add_bounds_and_digits(SimpleType& type, const DatatypeValidator& source) {
  bool has_any = false;
  for (const BoundFacet& facet : bound_facets) {
    const std::optional<std::string> written = facet_of(source, to_utf16(facet.name).c_str());
    if (!written) continue;
    const std::string_view literal = trim(*written);
    if (has_ordered_values(type.primitive)) {
      type.bounds.push_back({facet, std::string(literal), read_ordered_value(type.primitive, literal)});
    } else {
      has_any = type.range.has_bounds = true;
      narrow_decimals(type.range, facet, literal);
    }
  }
  const auto lower = [&](int& digits, const XMLCh* name) {
    const std::optional<std::size_t> count = count_facet_of(source, name);
    if (count) digits = static_cast<int>(std::min(*count, static_cast<std::size_t>(digits)));
    has_any = has_any || count;
  };
  lower(type.range.total_digits, u"totalDigits");
  lower(type.range.fraction_digits, u"fractionDigits");
  type.range.fraction_digits = std::min(type.range.fraction_digits, type.range.total_digits);
  return has_any;
}

/// Xerces lists each QName of an enumeration with its namespace after it, and a NOTATION as URI:NAME.
Enumeration name_set_of(Primitive primitive, std::span<const std::string> entries) {
  Enumeration values;
  const std::size_t step = primitive == Primitive::qname ? 2 : 1;
  for (std::size_t i = 0; i < entries.size(); i += step) {
    const std::string_view entry = trim(entries[i]);
    const std::size_t colon = entry.rfind(':');
    std::string_view uri = entry.substr(0, colon == std::string_view::npos ? 0 : colon);
    if (primitive == Primitive::qname && i + 1 < entries.size()) uri = entries[i + 1];
    std::string key;
    append_name_key(key, primitive, uri, entry.substr(colon + 1));
    values.keys.insert(key);
  }
  return values;
}

/// Xerces does not keep the namespace of a QName in a list or a union. Such a value matches only as written.
Enumeration value_set_of(const SimpleType& type, std::span<const std::string> literals) {
  Enumeration values;
  ValueCheck check;
  for (const std::string& literal : literals) {
    values.literals.insert(literal);
    if (!check.check(type, literal, ValueCheck::Key::compute)) values.keys.insert(check.key());
  }
  return values;
}

/// The literals of an enumeration are values of the base type, so the other facets of `type` do not apply to
/// them.
void add_enumeration(SimpleType& type, const SimpleType& base_type, const DatatypeValidator& source) {
  const auto* entries = source.getEnumString();
  const DatatypeValidator* base = restricted_base(source);
  if (entries == nullptr || (base != nullptr && base->getEnumString() == entries)) return;
  std::vector<std::string> literals;
  for (XMLSize_t i = 0; i < entries->size(); ++i) literals.push_back(to_utf8(entries->elementAt(i)));
  const bool is_name = type.primitive == Primitive::qname || type.primitive == Primitive::notation;
  type.enumeration = is_name ? name_set_of(type.primitive, literals) : value_set_of(base_type, literals);
}

}  // namespace

DatatypeValidator* restricted_base(const DatatypeValidator& type) {
  DatatypeValidator* base = type.getBaseValidator();
  // Xerces keeps the item type of a list as its base.
  const bool is_item =
      type.getType() == DatatypeValidator::List && base->getType() != DatatypeValidator::List;
  return is_item ? nullptr : base;
}

const SimpleType& SimpleTypes::of(DatatypeValidator& source) {
  const auto found = types_.find(&source);
  return found != types_.end() ? found->second : types_.emplace(&source, compile(source)).first->second;
}

SimpleType SimpleTypes::compile(DatatypeValidator& source) {
  DatatypeValidator* base = restricted_base(source);
  SimpleType type = base != nullptr ? of(*base) : compile_root(source);
  type.white_space = white_space_of(source);
  if (type.name_rule != name_rule_of(source)) {
    type.name_rule = name_rule_of(source);
    type.xerces_check = &source;
  }
  add_facets(type, source);
  type.matching_layouts = find_matching_layouts(type);
  add_enumeration(type, base != nullptr ? of(*base) : type, source);
  return type;
}

/// Compiles a primitive type, a list or a union.
SimpleType SimpleTypes::compile_root(DatatypeValidator& source) {
  SimpleType type{.primitive = primitive_of(source), .xerces_check = &source};
  if (const std::optional<std::string> grammar = grammar_of(type.primitive))
    type.grammar = &pattern(*grammar);
  if (type.primitive == Primitive::notation) type.xerces_check = &built_in(u"QName");
  if (type.primitive == Primitive::list) type.item = &of(*source.getBaseValidator());
  if (type.primitive == Primitive::any_member) {
    auto& members = *dynamic_cast<xercesc::UnionDatatypeValidator&>(source).getMemberTypeValidators();
    for (XMLSize_t i = 0; i < members.size(); ++i) type.members.push_back(&of(*members.elementAt(i)));
  }
  return type;
}

void SimpleTypes::add_facets(SimpleType& type, DatatypeValidator& source) {
  if (const auto length = count_facet_of(source, u"length")) type.min_length = type.max_length = *length;
  if (const auto length = count_facet_of(source, u"minLength"))
    type.min_length = std::max(type.min_length, *length);
  if (const auto length = count_facet_of(source, u"maxLength"))
    type.max_length = std::min(type.max_length, *length);
  if (add_bounds_and_digits(type, source)) type.xerces_check = &source;
  if (&source == &built_in(u"integer")) {
    type.range.is_integer = true;  // This stands for its pattern.
  } else if (const std::optional<std::string> expression = facet_of(source, u"pattern")) {
    type.patterns.push_back(&pattern(*expression));
  }
}

const Pattern& SimpleTypes::pattern(const std::string& source) {
  return patterns_.try_emplace(source, source).first->second;
}

}  // namespace sqlxml::validation
