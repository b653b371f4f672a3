#include "mapping/internal/document_writer.hpp"

#include <algorithm>
#include <span>
#include <vector>

#include "mapping/internal/options.hpp"
#include "mapping/internal/type_facts.hpp"
#include "mapping/src/outside_root.hpp"
#include "mapping/src/start_tag.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml {
namespace {

bool holds_collection(const SqlType& type) {
  return type.is<CollectionType>() || std::ranges::any_of(component_types(type), holds_collection);
}

/// Some nulls are written as xsi:nil whatever the options say, such as an item of a collection. `table` is
/// that of the enclosing rows.
bool may_write_nil(const ShapeNode& node, const Table* table, const MappingOptions& options) {
  if (node.as<Rows>() != nullptr) table = &node.table();
  if (const ColumnValue* value = content_column(node)) {
    const Column& column = table->columns[value->index];
    return holds_collection(column.type) || (keeps_element_for_null(node) && may_be_null(column, options));
  }
  return std::ranges::any_of(node.children,
                             [&](const ShapeNode& child) { return may_write_nil(child, table, options); });
}

class DocumentWriter {
 public:
  DocumentWriter(const DocumentShape& shape, const MappingOptions& options, SplicingWriter& out,
                 const RowSupplier& supply_rows, const InnerCursorMaker& make_cursor)
      : options_(options),
        out_(out),
        supply_rows_(supply_rows),
        make_cursor_(make_cursor),
        recursions_(shape),
        lines_(options) {
    const ShapeNode& root = shape.roots.at(0);
    const auto declares_xsi = [&](const ShapeAttribute& a) {
      return a.name.qualified() == xsi_declaration_.qualified();
    };
    if ((options.nulls == Nulls::nil || may_write_nil(root, nullptr, options)) &&
        std::ranges::none_of(root.attributes, declares_xsi))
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
    RowWriter rows({node, options_, depth, declarations_at(depth), recursions_, make_cursor_, is_inline},
                   out_);
    supply_rows_(rows);
    return rows.row_count() > 0;
  }

  void write_wrapper(const ShapeNode& node, std::size_t depth, bool is_inline) {
    XmlHandler& events = out_.events();
    if (depth > 0 && !is_inline) lines_.start_line(events, depth);
    StartTag tag(element_name_of(node, options_), node.attributes, declarations_at(depth));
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
  const InnerCursorMaker& make_cursor_;
  Recursions recursions_;
  Lines lines_;
  Name xsi_declaration_ = Name::declaration_of("xsi");
  std::vector<Attribute> root_declarations_;
};

}  // namespace

void write_mapped_document(const DocumentShape& shape, const MappingOptions& options, SplicingWriter& out,
                           const RowSupplier& supply_rows, const InnerCursorMaker& make_cursor) {
  write_before_root(shape, out.events());
  DocumentWriter(shape, options, out, supply_rows, make_cursor).write(shape.roots.at(0), 0, false);
  write_after_root(shape, out.events());
}

}  // namespace sqlxml
