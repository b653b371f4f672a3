#include "sources/document/src/producers.hpp"

#include <algorithm>
#include <array>

#include "base/internal/lists.hpp"
#include "sources/document/internal/survey.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml::document {
namespace {

constexpr std::string_view diffgram_uri = "urn:schemas-microsoft-com:xml-diffgram-v1";
constexpr std::string_view msdata_uri = "urn:schemas-microsoft-com:xml-msdata";
constexpr std::string_view rowset_uri = "urn:schemas-microsoft-com:rowset";
constexpr std::string_view xhtml_uri = "http://www.w3.org/1999/xhtml";
constexpr std::string_view xdr_uris =
    "UUID:BDC6E3F0-6DA3-11D1-A2A3-00AA00C14882 URN:SCHEMAS-MICROSOFT-COM:XML-DATA";

/// Elements that a common vocabulary allows to repeat. They are tables even in a document that has only one,
/// so that a feed with one item has the same tables as a feed with two.
struct KnownLists {
  std::string_view namespace_start;
  std::string_view names;
  std::string_view root{};  ///< For a vocabulary without a namespace.
};

constexpr auto known_lists = std::to_array<KnownLists>({
    {"", "item", "rss"},
    {"", "key string integer real true false date data dict array", "plist"},
    {"http://www.w3.org/2005/Atom", "entry"},
    {"http://www.sitemaps.org/schemas/sitemap/", "url sitemap"},
    {"http://www.opengis.net/kml/", "Placemark"},
    {"http://www.topografix.com/GPX/", "wpt rte rtept trk trkseg trkpt"},
    {"urn:oasis:names:specification:ubl:schema:xsd:CommonAggregateComponents-",
     "InvoiceLine CreditNoteLine DebitNoteLine OrderLine DespatchLine TaxSubtotal AllowanceCharge"},
});

const OutlineElement& root_of(const OutlineElement& element) {
  return element.depth == 1 ? element : root_of(*element.parent);
}

bool is_known_list(const OutlineElement& element) {
  const Name& name = element.edge->name;
  return std::ranges::any_of(known_lists, [&](const KnownLists& lists) {
    const bool is_of_vocabulary =
        lists.root.empty()
            ? name.namespace_uri().starts_with(lists.namespace_start)
            : name.namespace_uri().empty() && root_of(element).edge->name.qualified() == lists.root;
    return is_of_vocabulary && is_one_of(name.local_name(), lists.names);
  });
}

/// Whether an element may be the root of a document, also of one that a SOAP message carries.
bool may_be_root(const OutlineElement& element) {
  return element.depth == 1 || is_soap_envelope(root_of(element).edge->name);
}

Part part_of(const OutlineElement& element) {
  const Name& name = element.edge->name;
  const std::string_view local_name = name.local_name();
  if (name.namespace_uri() == diffgram_uri && local_name == "diffgram") return Part::diffgram;
  if (name.namespace_uri() == rowset_uri && local_name == "data") return Part::ado_data;
  const auto if_named = [&](std::string_view wanted, Part part) {
    return local_name == wanted ? part : Part::none;
  };
  switch (element.parent->part) {
    case Part::diffgram: return Part::data_set;
    case Part::mysql_dump: return if_named("database", Part::mysql_database);
    case Part::mysql_database: return if_named("table_data", Part::mysql_table);
    case Part::mysql_table: return if_named("row", Part::mysql_row);
    case Part::mysql_row: return if_named("field", Part::mysql_field);
    case Part::pma_export: return if_named("database", Part::pma_database);
    case Part::pma_database: return if_named("table", Part::pma_row);
    default: break;
  }
  if (local_name == "dataroot" && (element.depth == 2 || may_be_root(element))) return Part::access_data;
  if (!may_be_root(element)) return Part::none;
  if (local_name == "mysqldump") return Part::mysql_dump;
  if (local_name == "resultset") return Part::mysql_table;
  return if_named("pma_xml_export", Part::pma_export);
}

bool has_only_attributes(const OutlineElement& element) {
  return !element.has_children && !element.has_text && element.declared == nullptr;
}

/// DbUnit's flat form: each child of `dataset` is a row, and has only attributes.
void recognize_dbunit(Outline& outline, OutlineElement& root) {
  const auto is_row = [](const OutlineChild* child) {
    return child->element != nullptr && has_only_attributes(*child->element) &&
           !is_row_name(child->name.local_name());
  };
  if (root.edge->name.local_name() != "dataset" || root.has_data_attributes() ||
      !std::ranges::all_of(root.children, is_row))
    return;
  for (OutlineChild* child : root.children)
    child->element->is_table = child->element->is_database_table = true;
  outline.rows_need_attributes = true;
}

/// The children of `dataroot` and of a DataSet are rows, unless they are plain values.
void recognize_rows_in(OutlineElement& parent) {
  for (OutlineChild* child : parent.children) {
    OutlineElement* element = child->element;
    if (element != nullptr && (element->has_data_children() || element->has_data_attributes()))
      element->is_table = element->is_database_table = true;
  }
}

/// Lists the elements below one, and returns whether they all have attributes and no text.
bool list_attribute_rows(const OutlineElement& element, std::vector<OutlineElement*>& rows) {
  return std::ranges::all_of(element.children, [&](const OutlineChild* child) {
    OutlineElement* inner = child->element;
    if (inner == nullptr || inner->edge != child) return true;
    rows.push_back(inner);
    return inner->has_data_attributes() && !inner->has_text && !inner->is_markup &&
           list_attribute_rows(*inner, rows);
  });
}

/// SQL Server's FOR XML AUTO writes a fragment in which each element is a row, and has only attributes.
void recognize_for_xml_auto(const OutlineElement& fragment) {
  std::vector<OutlineElement*> rows;
  if (std::ranges::none_of(fragment.children, &OutlineChild::repeats) || !list_attribute_rows(fragment, rows))
    return;
  for (OutlineElement* element : rows) element->is_table = true;
}

}  // namespace

bool has_labelled_rows(const Name& root) {
  return is_one_of(root.qualified(), "mysqldump resultset pma_xml_export");
}

bool holds_only_tables(const OutlineElement& element) {
  const Part part = element.part;
  return part == Part::mysql_dump || part == Part::mysql_database || part == Part::pma_export ||
         part == Part::pma_database || part == Part::diffgram || part == Part::ado_data;
}

bool is_soap_envelope(const Name& name) {
  return name.local_name() == "Envelope" &&
         is_one_of(name.namespace_uri(),
                   "http://schemas.xmlsoap.org/soap/envelope/ http://www.w3.org/2003/05/soap-envelope");
}

OutlineChild::Role role_of_child(const OutlineElement& parent, const Name& name) {
  using Role = OutlineChild::Role;
  const std::string_view uri = name.namespace_uri();
  const std::string_view local_name = name.local_name();
  const bool is_schema = (uri == namespaces::xs && local_name == "schema") ||
                         (is_one_of_in_any_case(uri, xdr_uris) && local_name == "Schema");
  // An XSD among the columns of a row is a value.
  if (is_schema && !parent.is_table && (parent.parent == nullptr || !parent.edge->repeats))
    return Role::description;
  if (parent.part == Part::diffgram && uri == diffgram_uri) return Role::no_data;
  if (parent.part == Part::pma_export && local_name == "structure_schemas") return Role::description;
  if (parent.part != Part::mysql_database) return Role::data;
  if (local_name == "table_structure") return Role::description;
  return is_one_of(local_name, "triggers routines events") ? Role::no_data : Role::data;
}

bool is_data_set_row(const OutlineElement& parent, bool is_declared_with_structure,
                     std::span<const Attribute> attributes) {
  if (parent.part != Part::data_set && parent.part != Part::data_set_row) return false;
  return is_declared_with_structure || std::ranges::any_of(attributes, [](const Attribute& attribute) {
           return attribute.name->namespace_uri() == diffgram_uri && attribute.name->local_name() == "id";
         });
}

void recognize_part(Outline& outline, OutlineElement& element) {
  if (element.part == Part::none) element.part = part_of(element);
  const auto label_by_name = [&](std::initializer_list<const char*> elements) {
    for (const char* name : elements) outline.labels.emplace(name, Name("name"));
  };
  if (element.part == Part::mysql_dump) label_by_name({"database", "table_data"});
  if (element.part == Part::mysql_table) label_by_name({"field"});
  if (element.part == Part::pma_export) label_by_name({"database", "table", "column"});
  const Part parent = element.parent->part;
  if (parent == Part::pma_row) element.text.set_notation({.has_null_word = true});
  if (element.part == Part::mysql_row || element.part == Part::pma_row ||
      (parent == Part::ado_data && element.edge->name.local_name() == "row"))
    element.is_table = element.is_database_table = true;
  if (is_known_list(element)) element.is_table = true;
  // XHTML in other XML is prose, even where it happens to have no text between its elements.
  if (element.edge->name.namespace_uri() == xhtml_uri && element.parent->edge != nullptr &&
      element.parent->edge->name.namespace_uri() != xhtml_uri && element.edge->name.local_name() == "div")
    element.is_markup = true;
}

void recognize_attribute(OutlineElement& element, OutlineAttribute& attribute) {
  const std::string_view uri = attribute.name.namespace_uri();
  std::string_view local_name = attribute.name.local_name();
  if (uri == msdata_uri && take(local_name, "hidden") && !local_name.empty()) {
    attribute.sql_name = sql_name_of(local_name);
    return;
  }
  // mysqldump --hex-blob marks each binary value that is not empty.
  const bool marks_hex = element.part == Part::mysql_field && uri == namespaces::xsi;
  if (marks_hex) element.text.declare(BinaryType{StringForm::large}, {.binary = Notation::Binary::hex});
  const bool is_note = (element.part == Part::access_data && local_name == "generated") ||
                       (element.part == Part::pma_export && local_name == "version") ||
                       (element.part == Part::ado_data && local_name == "ItemCount") ||
                       (element.part == Part::mysql_table && local_name == "statement");
  // A DataSet marks a string of only spaces.
  const bool marks_spaces =
      element.parent->part == Part::data_set_row && attribute.name.qualified() == "xml:space";
  if (marks_hex || marks_spaces || is_note || uri == diffgram_uri ||
      (uri == msdata_uri && local_name == "rowOrder"))
    attribute.role = OutlineAttribute::Role::no_data;
}

void finish_producers(Outline& outline) {
  for (OutlineElement& element : outline.elements()) {
    if (element.parent == nullptr) continue;
    if (element.depth > 1 && may_be_root(element) && !element.edge->repeats) recognize_for_xml_auto(element);
    if (may_be_root(element)) recognize_dbunit(outline, element);
    if (element.part == Part::access_data ||
        is_one_of(element.edge->name.local_name(), "NewDataSet DocumentElement"))
      recognize_rows_in(element);
  }
  recognize_for_xml_auto(outline.top());
}

}  // namespace sqlxml::document
