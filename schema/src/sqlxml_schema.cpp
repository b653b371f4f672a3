#include "mapping/internal/type_facts.hpp"
#include "schema/src/xsd_builder.hpp"
#include "sqlxml/schema/xsd.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml {
namespace {

using Words = std::vector<std::string>;

Words type_keywords() {
  Words keywords{"CHAR",     "VARCHAR", "CLOB",  "BLOB", "NUMERIC",          "DECIMAL", "INTEGER",
                 "SMALLINT", "BIGINT",  "FLOAT", "REAL", "DOUBLE PRECISION", "BOOLEAN", "DATE"};
  for (const bool with_zone : {false, true}) keywords.push_back(designator(TimeType{.with_zone = with_zone}));
  for (const bool with_zone : {false, true})
    keywords.push_back(designator(TimestampType{.with_zone = with_zone}));
  for (std::size_t first = 0; first < interval_field_names.size(); ++first) {
    for (std::size_t last = first; last < interval_field_names.size(); ++last) {
      const IntervalType type{static_cast<IntervalField>(first), static_cast<IntervalField>(last)};
      if (type.first > IntervalField::month || is_year_month(type)) keywords.push_back(designator(type));
    }
  }
  keywords.emplace_back("XML");
  return keywords;
}

void write_keyword_type(XsdBuilder& xsd, const std::string& name, const Words& keywords) {
  xsd.element("xs:simpleType", {{"name", name}}, [&] {
    xsd.element("xs:restriction", {{"base", "xs:string"}}, [&] {
      for (const std::string& keyword : keywords) xsd.element("xs:enumeration", {{"value", keyword}});
    });
  });
}

void write_attributes(XsdBuilder& xsd, const std::string& type, const Words& names) {
  for (const std::string& name : names) xsd.element("xs:attribute", {{"name", name}, {"type", type}});
}

void write_global_element(XsdBuilder& xsd, const std::string& name, const XsdBuilder::Content& type) {
  xsd.element("xs:element", {{"name", name}}, [&] { xsd.element("xs:complexType", {}, type); });
}

void write_sqltype(XsdBuilder& xsd) {
  xsd.element("xs:sequence", {}, [&] {
    xsd.element(
        "xs:element",
        {{"name", "field"}, {"type", "sqlxml:fieldType"}, {"minOccurs", "0"}, {"maxOccurs", "unbounded"}});
  });
  write_attributes(xsd, "sqlxml:kindKeyword", {"kind"});
  write_attributes(xsd, "sqlxml:typeKeyword", {"name"});
  write_attributes(xsd, "xs:integer",
                   {"length", "maxLength", "precision", "scale", "maxExponent", "minExponent",
                    "userPrecision", "leadingPrecision", "maxElements"});
  write_attributes(xsd, "xs:string",
                   {"characterSetName", "collation", "catalogName", "schemaName", "domainName", "typeName",
                    "mappedType", "mappedElementType"});
  write_attributes(xsd, "xs:boolean", {"final"});
}

}  // namespace

void write_sqlxml_xsd(Sink& sink) {
  XsdBuilder xsd(sink);
  const std::string uri(namespaces::sqlxml);
  // Clause 22 leaves `field` unqualified, yet 9.5 writes sqlxml:field. Qualifying it makes the two agree.
  xsd.document({{"xmlns:sqlxml", uri}, {"targetNamespace", uri}, {"elementFormDefault", "qualified"}}, [&] {
    write_keyword_type(xsd, "kindKeyword", {"PREDEFINED", "DOMAIN", "ROW", "DISTINCT", "ARRAY", "MULTISET"});
    write_keyword_type(xsd, "typeKeyword", type_keywords());
    xsd.element("xs:complexType", {{"name", "fieldType"}}, [&] {
      write_attributes(xsd, "xs:string", {"name", "mappedType"});
    });
    write_global_element(xsd, "sqltype", [&] { write_sqltype(xsd); });
    write_keyword_type(xsd, "objectType",
                       {"CATALOG", "SCHEMA", "BASE TABLE", "VIEWED TABLE", "CHARACTER SET", "COLLATION"});
    write_global_element(xsd, "sqlname", [&] {
      xsd.element("xs:attribute", {{"name", "type"}, {"type", "sqlxml:objectType"}, {"use", "required"}});
      write_attributes(xsd, "xs:string", {"catalogName", "schemaName", "localName"});
    });
  });
}

}  // namespace sqlxml
