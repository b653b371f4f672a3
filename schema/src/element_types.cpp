#include "schema/src/element_types.hpp"

#include <algorithm>
#include <limits>

#include <fmt/format.h>

#include "base/internal/sqlstate.hpp"
#include "mapping/internal/options.hpp"
#include "mapping/internal/type_facts.hpp"
#include "schema/src/annotations.hpp"
#include "sqlxml/mapping/identifier.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml {
namespace {

constexpr std::uint64_t no_maximum = std::numeric_limits<std::uint64_t>::max();

/// A validator needs no declaration of a namespace declaration, or of an attribute of xsi.
bool needs_declaration(const ShapeAttribute& attribute) {
  return !attribute.name.is_declaration() && attribute.name.namespace_uri() != namespaces::xsi;
}

bool has_child_elements(const ShapeNode& node) {
  return std::ranges::any_of(node.children, &ShapeNode::is_element) ||
         loose_child(node, LooseContent::elements) != nullptr;
}

/// Whether the rows of two children may take turns.
bool has_interleaved_rows(const ShapeNode& node) {
  return std::ranges::count_if(node.children, is_interleaved) > 1;
}

/// The name that clause 22 has for the kind of an object. A query has none, and so gets no annotation.
std::optional<std::string_view> object_type(const ShapeNode& node, SqlObject::Kind kind) {
  if (kind == SqlObject::Kind::catalog) return "CATALOG";
  if (kind == SqlObject::Kind::schema) return "SCHEMA";
  const Table* table = node.as<Rows>() != nullptr ? &node.table() : wrapped_table(&node);
  if (table->kind == TableKind::query) return std::nullopt;
  return table->kind == TableKind::view ? "VIEWED TABLE" : "BASE TABLE";
}

/// What the elements that share a type have in an attribute of one name.
struct MergedAttribute {
  const Name* name;
  std::optional<SqlType> type;       ///< Set if all are columns of this type.
  std::optional<std::string> fixed;  ///< Set if all are this text.
  std::size_t required_count = 0;
};

void merge_attribute(std::vector<MergedAttribute>& merged, const ShapeAttribute& attribute,
                     const Table* table, const MappingOptions& options) {
  const Column* column = attribute.column() == nullptr ? nullptr : &table->columns[attribute.column()->index];
  const MergedAttribute own{&attribute.name, column == nullptr ? std::nullopt : std::optional(column->type),
                            column == nullptr ? std::optional(attribute.literal()->text) : std::nullopt};
  auto known = std::ranges::find_if(merged, [&](const MergedAttribute& other) {
    return other.name->local_name() == own.name->local_name() &&
           other.name->namespace_uri() == own.name->namespace_uri();
  });
  if (known == merged.end()) known = merged.insert(merged.end(), own);
  if (known->type != own.type) known->type.reset();
  if (known->fixed != own.fixed) known->fixed.reset();
  if (column == nullptr || !may_be_null(*column, options)) ++known->required_count;
}

void refuse_changed_types(const DocumentShape& shape, const ShapeNode& node) {
  for (const ShapeAttribute& attribute : node.attributes) {
    if (!changes_type(attribute.name)) continue;
    throw Error(fmt::format("no XSD can allow for every value of {}", attribute.name.qualified()),
                sqlstate::syntax_or_access_error, template_position(shape, node));
  }
  for (const ShapeNode& child : node.children) refuse_changed_types(shape, child);
}

void write_any_content(XsdBuilder& xsd) {
  xsd.element("xs:sequence", {}, [&] {
    xsd.element("xs:any", {{"minOccurs", "0"}, {"maxOccurs", "unbounded"}, {"processContents", "skip"}});
  });
  xsd.element("xs:anyAttribute", {{"processContents", "skip"}});
}

}  // namespace

const Column* ElementTypes::Use::column() const {
  const ColumnValue* value = content_column(*content);
  return value == nullptr ? nullptr : &table->columns[value->index];
}

ElementTypes::ElementTypes(const DocumentShape& shape, const MappingOptions& options, XsdBuilder& xsd,
                           TypeDefinitions& column_types)
    : shape_(shape), options_(options), xsd_(xsd), column_types_(column_types), recursions_(shape) {}

void ElementTypes::write(const XsdBuilder::Content& constraints) {
  refuse_changed_types(shape_, shape_.roots.at(0));
  const Uses root{use_of(shape_.roots.at(0), nullptr)};
  define(root);
  declare(root, {}, constraints);
}

ElementTypes::Use ElementTypes::use_of(const ShapeNode& node, const Table* outer) const {
  return {&node, &recursions_.content_of(node), node.as<Rows>() != nullptr ? &node.table() : outer};
}

ElementTypes::Particle ElementTypes::particle_of(const Use& use) const {
  const ShapeNode& node = *use.node;
  const std::string& uri = node.namespace_uri ? *node.namespace_uri : options_.target_namespace;
  Particle particle{{}, 1, 1};
  if (uri == options_.target_namespace || uri.empty())
    particle.name = (uri == options_.target_namespace ? "" : ":") + node.name;
  if (const Rows* rows = node.as<Rows>()) {
    particle.min = 0;
    particle.max = rows->join.is_to_parent ? 1 : no_maximum;
  } else if (node.presence.is_optional || node.presence.flag ||
             (use.column() != nullptr && may_be_null(*use.column(), options_) &&
              options_.nulls == Nulls::absent)) {
    particle.min = 0;
  }
  return particle;
}

ElementTypes::Children ElementTypes::children_of(const Uses& uses) const {
  Children children;
  for (const Use& use : uses) {
    std::vector<Particle> own;
    for (const ShapeNode& node : use.content->children) {
      if (!node.is_element()) continue;
      const Use child = use_of(node, use.table);
      const Particle particle = particle_of(child);
      children.by_name[particle.name].push_back(child);
      if (own.empty() || own.back().name != particle.name) own.push_back({particle.name});
      Particle& run = own.back();
      run.min += particle.min;
      run.max = std::max(run.max, particle.max) == no_maximum ? no_maximum : run.max + particle.max;
    }
    if (&use == uses.data()) children.particles = own;
    children.is_sequence =
        children.is_sequence && own == children.particles && !has_interleaved_rows(*use.content);
  }
  const bool has_namesakes = children.particles.size() != children.by_name.size();
  children.is_sequence = children.is_sequence && (!has_namesakes || is_deterministic(children.particles));
  return children;
}

/// XML Schema's rule of unique particle attribution, for a sequence.
bool ElementTypes::is_deterministic(std::span<const Particle> particles) {
  for (std::size_t i = 0; i < particles.size(); ++i) {
    for (std::size_t j = i + 1; j < particles.size() && particles[i].min != particles[i].max; ++j) {
      if (particles[j].name == particles[i].name) return false;
      if (particles[j].min > 0) break;
    }
  }
  return true;
}

const Column* ElementTypes::shared_column(const Uses& uses) {
  const Column* first = uses.front().column();
  const auto is_alike = [&](const Use& use) {
    return use.column() != nullptr && use.column()->type == first->type;
  };
  return first != nullptr && std::ranges::all_of(uses, is_alike) ? first : nullptr;
}

/// Whether some have text, and none has anything else.
bool ElementTypes::is_simple_text(const Uses& uses) {
  const auto has_text = [](const Use& use) { return use.column() != nullptr || has_own_text(*use.content); };
  const auto has_more = [](const Use& use) {
    return has_child_elements(*use.content) || (use.column() != nullptr && has_markup(use.column()->type));
  };
  return std::ranges::any_of(uses, has_text) && std::ranges::none_of(uses, has_more);
}

bool ElementTypes::needs_complex_type(const Uses& uses) {
  const auto has_attributes = [](const Use& use) {
    return std::ranges::any_of(use.content->attributes, needs_declaration);
  };
  return std::ranges::any_of(uses, has_attributes) ||
         (shared_column(uses) == nullptr && !is_simple_text(uses));
}

std::string ElementTypes::key_of(const Uses& uses) {
  const std::vector<std::string>& given = uses.front().content->type_name;
  if (uses.size() == 1 && !given.empty())
    return fmt::format("{}", fmt::join(given, std::string_view("\0", 1)));
  std::set<const void*> contents;
  for (const Use& use : uses) contents.insert(use.content);
  return fmt::format("{}", fmt::join(contents, " "));
}

std::string ElementTypes::new_type_name(const ShapeNode& node) {
  const std::vector<std::string_view> parts(node.type_name.begin(), node.type_name.end());
  const std::string wanted =
      parts.empty() ? node.name + "Type" : escape_multipart_name(parts, options_.compat);
  std::string name = wanted;
  for (int number = 2; !taken_names_.insert(name).second; ++number)
    name = fmt::format("{}.{}", wanted, number);
  return name;
}

void ElementTypes::define(const Uses& uses) {
  if (!needs_complex_type(uses)) return;
  // A type is named before its children are defined, since it may be among them.
  const auto [entry, is_new] = type_names_.try_emplace(key_of(uses));
  if (!is_new) return;
  entry->second = new_type_name(*uses.front().content);
  const Children children = children_of(uses);
  for (const Particle& particle : children.particles) {
    if (!particle.name.empty()) define(children.by_name.at(particle.name));
  }
  for (const auto& [name, inner] : children.by_name) {
    if (!name.empty() && !children.is_sequence) define(inner);
  }
  write_type(uses, entry->second, children);
}

void ElementTypes::write_type(const Uses& uses, const std::string& name, const Children& children) {
  const Column* column = shared_column(uses);
  const bool is_text = column == nullptr
                           ? is_simple_text(uses)
                           : !has_markup(column->type) || column->type.underlying().is<SpatialType>();
  const auto has_text = [](const Use& use) { return use.column() != nullptr || has_own_text(*use.content); };
  const auto holds_markup = [](const Use& use) {
    return use.column() != nullptr ? has_markup(use.column()->type)
                                   : loose_child(*use.content, LooseContent::elements) != nullptr;
  };
  const bool is_mixed = column != nullptr ? column->type.underlying().is<XmlType>()
                                          : !is_text && std::ranges::any_of(uses, has_text);
  xsd_.element("xs:complexType", {{"name", name}, {"mixed", text_if(is_mixed, "true")}}, [&] {
    if (options_.annotations) annotate(*uses.front().content);
    if (column != nullptr || is_text) {
      const std::string base = column == nullptr ? "xs:string" : column_types_.name_of(column->type);
      xsd_.element(is_text ? "xs:simpleContent" : "xs:complexContent", {}, [&] {
        xsd_.element("xs:extension", {{"base", base}}, [&] { write_attributes(uses); });
      });
    } else if (std::ranges::any_of(uses, holds_markup)) {
      write_any_content(xsd_);
    } else {
      write_children(uses, children);
      write_attributes(uses);
    }
  });
}

void ElementTypes::write_children(const Uses& uses, const Children& children) {
  const auto write_particle = [&](const Particle& particle) {
    XsdAttributes more{
        {"minOccurs", text_if(particle.min != 1, std::to_string(particle.min))},
        {"maxOccurs", text_if(particle.max != 1,
                              particle.max == no_maximum ? "unbounded" : std::to_string(particle.max))}};
    if (particle.name.empty()) {
      more.insert(more.end(), {{"namespace", "##other"}, {"processContents", "skip"}});
      xsd_.element("xs:any", more);
    } else {
      more.push_back({"form", text_if(particle.name.starts_with(':'), "unqualified")});
      declare(children.by_name.at(particle.name), more);
    }
  };
  if (!children.is_sequence) {
    xsd_.element("xs:choice", {{"minOccurs", "0"}, {"maxOccurs", "unbounded"}}, [&] {
      for (const auto& entry : children.by_name) write_particle({entry.first, 1, 1});
    });
    return;
  }
  const ShapeNode& content = *uses.front().content;
  // Only the standard's types have a group even if it is empty.
  if (children.particles.empty() && (!content.stands_for || content.as<Rows>() != nullptr)) return;
  const auto* wrapper = content.as<Wrapper>();
  const bool is_unordered = wrapper != nullptr && wrapper->child_order == Wrapper::ChildOrder::any;
  xsd_.element(is_unordered ? "xs:all" : "xs:sequence", {},
               [&] { std::ranges::for_each(children.particles, write_particle); });
}

void ElementTypes::write_attributes(const Uses& uses) {
  std::vector<MergedAttribute> merged;
  bool has_foreign = false;
  for (const Use& use : uses) {
    for (const ShapeAttribute& attribute : use.content->attributes) {
      if (!needs_declaration(attribute)) continue;
      const std::string_view uri = attribute.name.namespace_uri();
      if (uri.empty() || uri == options_.target_namespace) {
        merge_attribute(merged, attribute, use.table, options_);
      } else {
        has_foreign = true;
      }
    }
  }
  for (const MergedAttribute& attribute : merged) {
    xsd_.element("xs:attribute",
                 {{"name", std::string(attribute.name->local_name())},
                  {"type", attribute.type ? column_types_.name_of(*attribute.type) : "xs:string"},
                  {"form", text_if(!attribute.name->namespace_uri().empty(), "qualified")},
                  {"use", text_if(attribute.required_count == uses.size(), "required")},
                  {"fixed", attribute.fixed}});
  }
  if (has_foreign) xsd_.element("xs:anyAttribute", {{"namespace", "##other"}, {"processContents", "skip"}});
}

void ElementTypes::declare(const Uses& uses, XsdAttributes more, const XsdBuilder::Content& content) {
  const bool may_be_nil = std::ranges::any_of(uses, [&](const Use& use) {
    return use.column() != nullptr && may_be_null(*use.column(), options_) &&
           (options_.nulls == Nulls::nil || keeps_element_for_null(*use.content));
  });
  more.push_back({"nillable", text_if(may_be_nil, "true")});
  const std::string& name = uses.front().node->name;
  const bool is_complex = needs_complex_type(uses);
  if (const Column* column = shared_column(uses); column != nullptr && !is_complex) {
    column_types_.declare_element(name, column->type, more, content);
    return;
  }
  if (!is_complex && uses.size() == 1 && loose_child(*uses.front().content, LooseContent::text) == nullptr)
    more.push_back({"fixed", literal_text_of(*uses.front().content)});
  more.insert(more.begin(),
              {{"name", name}, {"type", is_complex ? type_names_.at(key_of(uses)) : "xs:string"}});
  xsd_.element("xs:element", more, content);
}

void ElementTypes::annotate(const ShapeNode& node) {
  if (!node.stands_for) return;
  if (const std::optional<std::string_view> type = object_type(node, node.stands_for->kind))
    annotate_name(xsd_, *type, node.stands_for->name);
}

}  // namespace sqlxml
