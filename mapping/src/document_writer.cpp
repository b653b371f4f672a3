#include "mapping/internal/document_writer.hpp"

#include <algorithm>
#include <span>
#include <vector>

#include "mapping/internal/type_facts.hpp"
#include "mapping/src/outside_root.hpp"
#include "mapping/src/shaped_tag.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml {
namespace {

bool holds_collection(const SqlType& type) {
  return type.is<CollectionType>() || std::ranges::any_of(component_types(type), holds_collection);
}

/// A null item of a collection is always written as xsi:nil, whatever the options say of nulls. The few other
/// elements that need xsi:nil declare its prefix themselves.
bool may_write_nil(const DocumentShape& shape, const MappingOptions& options) {
  const auto has_collection = [](const RowsPath& path) {
    return std::ranges::any_of(path.table().columns, holds_collection, &Column::type);
  };
  return options.nulls == Nulls::nil || std::ranges::any_of(rows_paths(shape), has_collection);
}

class DocumentWriter {
 public:
  DocumentWriter(const DocumentShape& shape, const MappingOptions& options, SplicingWriter& out,
                 const RowSupplier& supply_rows, const InnerRowsMaker& make_inner_rows)
      : options_(options),
        out_(out),
        supply_rows_(supply_rows),
        make_inner_rows_(make_inner_rows),
        recursions_(shape),
        lines_(options) {
    const ShapeNode& root = shape.roots.at(0);
    const auto declares_xsi = [&](const ShapeAttribute& a) {
      return a.name.qualified() == xsi_declaration_.qualified();
    };
    if (may_write_nil(shape, options) && std::ranges::none_of(root.attributes, declares_xsi))
      root_declarations_.push_back({&xsi_declaration_, Text(namespaces::xsi)});
  }

  /// Returns whether it wrote an element, which it does not for a table without rows.
  bool write(const ShapeNode& node, std::size_t depth, bool is_inline) {
    if (node.as<Rows>() != nullptr) return write_rows(node, depth, is_inline);
    if (node.is_element()) {
      write_wrapper(node, depth, is_inline);
    } else {
      write_constant(node, out_.events());
    }
    return node.is_element();
  }

 private:
  bool write_rows(const ShapeNode& node, std::size_t depth, bool is_inline) {
    RowWriter rows({node, options_, depth, declarations_at(depth), recursions_, make_inner_rows_, is_inline},
                   out_);
    supply_rows_(rows);
    return rows.row_count() > 0;
  }

  void write_wrapper(const ShapeNode& node, std::size_t depth, bool is_inline) {
    XmlHandler& events = out_.events();
    if (depth > 0 && !is_inline) lines_.start_line(events, depth);
    ShapedTag tag(element_name_of(node, options_), node.attributes, declarations_at(depth));
    events.start_element(tag.name(), tag.attributes_for({}));
    const bool has_text = is_inline || has_literal_text(node);
    bool has_elements = false;
    for (const ShapeNode& child : node.children) {
      if (write(child, depth + 1, has_text)) has_elements = true;
    }
    // An empty element gets no line break, since an XSD type without children allows no white space either.
    if (has_elements && !has_text) lines_.start_line(events, depth);
    events.end_element();
    if (depth == 0) lines_.start_line(events, 0);
  }

  std::span<const Attribute> declarations_at(std::size_t depth) const {
    return depth == 0 ? root_declarations_ : std::span<const Attribute>();
  }

  const MappingOptions& options_;
  SplicingWriter& out_;
  const RowSupplier& supply_rows_;
  const InnerRowsMaker& make_inner_rows_;
  Recursions recursions_;
  Lines lines_;
  Name xsi_declaration_ = Name::declaration_of("xsi");
  std::vector<Attribute> root_declarations_;
};

}  // namespace

void write_mapped_document(const DocumentShape& shape, const MappingOptions& options, SplicingWriter& out,
                           const RowSupplier& supply_rows, const InnerRowsMaker& make_inner_rows) {
  write_before_root(shape, out.events());
  DocumentWriter(shape, options, out, supply_rows, make_inner_rows).write(shape.roots.at(0), 0, false);
  write_after_root(shape, out.events());
}

}  // namespace sqlxml
