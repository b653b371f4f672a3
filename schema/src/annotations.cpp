#include "schema/src/annotations.hpp"

#include "base/internal/overloaded.hpp"
#include "mapping/internal/type_facts.hpp"

namespace sqlxml {
namespace {

using std::to_string;

XsdAttributes predefined(std::string name, const XsdAttributes& details = {}) {
  XsdAttributes attributes{{"kind", "PREDEFINED"}, {"name", std::move(name)}};
  attributes.insert(attributes.end(), details.begin(), details.end());
  return attributes;
}

XsdAttributes character_annotation(const CharacterType& type) {
  return predefined(designator(type),
                    {{type.form == StringForm::fixed ? "length" : "maxLength", text_if_set(type.length)},
                     {"characterSetName", text_if_any(type.character_set)},
                     {"collation", text_if_any(type.collation)}});
}

bool is_standard(const IntegerType& type) {
  using Keyword = IntegerType::Keyword;
  return !type.is_unsigned && type.keyword != Keyword::tinyint && type.keyword != Keyword::mediumint;
}

XsdAttributes integer_annotation(const IntegerType& type) {
  if (is_standard(type)) return predefined(designator(type));
  const int signed_bits = type.bits + (type.is_unsigned ? 1 : 0);
  if (signed_bits > 64) return predefined("NUMERIC", {{"precision", "20"}, {"scale", "0"}});
  if (signed_bits > 32) return predefined("BIGINT");
  return predefined(signed_bits > 16 ? "INTEGER" : "SMALLINT");
}

XsdAttributes float_annotation(const FloatType& type) {
  const bool is_single = is_single_precision(type);
  return predefined(
      designator(type),
      {{"precision", to_string(is_single ? single_precision_bits : double_precision_bits)},
       {"userPrecision", text_if(type.keyword == FloatType::Keyword::float_n, to_string(type.precision))},
       {"maxExponent", is_single ? "104" : "971"},
       {"minExponent", is_single ? "-149" : "-1074"}});
}

XsdAttributes named_annotation(const NamedType& type, const std::string& base_name) {
  const bool is_domain = type.kind == NamedType::Kind::domain;
  return {{"kind", is_domain ? "DOMAIN" : "DISTINCT"},
          {"catalogName", text_if_any(type.name.catalog)},
          {"schemaName", text_if_any(type.name.schema)},
          {"typeName", type.name.local},
          {"mappedType", base_name},
          {"final", text_if(!is_domain, "true")}};
}

XsdAttributes sqltype_attributes(const SqlType& type, std::span<const std::string> part_names) {
  return std::visit(
      Overloaded{
          [](const CharacterType& t) { return character_annotation(t); },
          [](const BinaryType& t) {
            return predefined("BLOB", {{"maxLength", text_if_set(t.length)}});
          },
          [](const DecimalType& t) {
            const bool is_numeric = t.keyword == DecimalType::Keyword::numeric;
            return predefined(designator(t),
                              {{is_numeric ? "precision" : "userPrecision", text_if_set(t.precision)},
                               {"scale", text_if(t.precision.has_value(), to_string(t.scale))}});
          },
          [](const IntegerType& t) { return integer_annotation(t); },
          [](const FloatType& t) { return float_annotation(t); },
          [](const BooleanType&) { return predefined("BOOLEAN"); },
          [](const DateType&) { return predefined("DATE"); },
          [](const TimeType& t) {
            return predefined(designator(t), {{"scale", to_string(t.fraction_digits)}});
          },
          [](const TimestampType& t) {
            return predefined(designator(t), {{"scale", to_string(t.fraction_digits)}});
          },
          [](const IntervalType& t) {
            return predefined(
                designator(t),
                {{"leadingPrecision", to_string(t.leading_digits)},
                 {"scale", text_if(t.last == IntervalField::second, to_string(t.fraction_digits))}});
          },
          [](const DurationType&) { return character_annotation({}); },
          [](const XmlType&) { return predefined("XML"); },
          [](const UuidType&) {
            return character_annotation({StringForm::fixed, 36});
          },
          [](const BitStringType& t) {
            return character_annotation({t.form, t.length});
          },
          [](const EnumType&) { return character_annotation({}); },
          [](const SpatialType&) { return character_annotation({StringForm::large}); },
          [](const HierarchyIdType&) { return character_annotation({}); },
          [&](const NamedType& t) { return named_annotation(t, part_names.front()); },
          [](const RowType&) {
            return XsdAttributes{{"kind", "ROW"}};
          },
          [&](const CollectionType& t) {
            return XsdAttributes{{"kind", t.kind == CollectionType::Kind::array ? "ARRAY" : "MULTISET"},
                                 {"maxElements", text_if_set(t.max_elements)},
                                 {"mappedElementType", part_names.front()}};
          },
      },
      type.variant());
}

/// The attributes of our own annotation, ext:type. A type that sqlxml:sqltype describes exactly needs none.
XsdAttributes extension_attributes(const SqlType& type) {
  const auto sql_if = [&](bool is_needed) {
    return is_needed ? XsdAttributes{{"sql", to_sql(type)}} : XsdAttributes{};
  };
  return std::visit(
      Overloaded{
          [&](const BinaryType& t) { return sql_if(t.form != StringForm::large); },
          [&](const IntegerType& t) { return sql_if(!is_standard(t)); },
          [](const NamedType& t) {
            return t.kind == NamedType::Kind::native ? XsdAttributes{{"native", t.name.local}}
                                                     : XsdAttributes{};
          },
          [&](const AnyOf<DurationType, UuidType, BitStringType, EnumType, SpatialType,
                          HierarchyIdType> auto&) { return sql_if(true); },
          [&](const AnyOf<CharacterType, DecimalType, FloatType, BooleanType, DateType, TimeType,
                          TimestampType, IntervalType, XmlType, RowType, CollectionType> auto&) {
            return sql_if(false);
          },
      },
      type.variant());
}

}  // namespace

void annotate_type(XsdBuilder& xsd, const SqlType& type, std::span<const std::string> part_names) {
  xsd.appinfo([&] {
    xsd.element("sqlxml:sqltype", sqltype_attributes(type, part_names), [&] {
      const auto* row = type.as<RowType>();
      for (std::size_t i = 0; row != nullptr && i < row->fields.size(); ++i) {
        xsd.element("sqlxml:field", {{"name", row->fields[i].name}, {"mappedType", part_names[i]}});
      }
    });
    if (const XsdAttributes extension = extension_attributes(type); !extension.empty())
      xsd.element("ext:type", extension);
  });
}

void annotate_name(XsdBuilder& xsd, std::string_view object_type, const QualifiedName& name) {
  xsd.appinfo([&] {
    xsd.element("sqlxml:sqlname", {{"type", std::string(object_type)},
                                   {"catalogName", text_if_any(name.catalog)},
                                   {"schemaName", text_if_any(name.schema)},
                                   {"localName", text_if_any(name.local)}});
  });
}

}  // namespace sqlxml
