#include "mapping/internal/document_writer.hpp"

#include <algorithm>
#include <span>
#include <vector>

#include "mapping/internal/type_facts.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml {
namespace {

bool holds_collection(const SqlType& type) {
  return type.is<CollectionType>() || std::ranges::any_of(component_types(type), holds_collection);
}

/// A null item of a collection is always written as xsi:nil, whatever the options say of nulls.
bool may_write_nil(const DocumentShape& shape, const MappingOptions& options) {
  const auto has_collection = [](const RowsPath& path) {
    return std::ranges::any_of(path.table().columns, holds_collection, &Column::type);
  };
  return options.nulls == Nulls::nil || std::ranges::any_of(rows_paths(shape), has_collection);
}

class DocumentWriter {
 public:
  DocumentWriter(const DocumentShape& shape, const MappingOptions& options, SplicingWriter& out,
                 const RowSupplier& supply_rows)
      : options_(options), out_(out), supply_rows_(supply_rows), lines_(options) {
    if (may_write_nil(shape, options)) root_attributes_.push_back({&xsi_declaration_, Text(namespaces::xsi)});
  }

  /// Returns whether it wrote an element, which it does not for a table without rows.
  bool write(const ShapeNode& node, std::size_t depth) {
    if (node.as<Rows>() != nullptr) return write_rows(node, depth);
    write_wrapper(node, depth);
    return true;
  }

 private:
  bool write_rows(const ShapeNode& node, std::size_t depth) {
    RowWriter rows(node, options_, out_, depth, attributes_at(depth));
    supply_rows_(rows);
    return rows.row_count() > 0;
  }

  void write_wrapper(const ShapeNode& node, std::size_t depth) {
    XmlHandler& events = out_.events();
    if (depth > 0) lines_.start_line(events, depth);
    events.start_element(Name(options_.target_namespace, {}, node.name), attributes_at(depth));
    bool has_content = false;
    for (const ShapeNode& child : node.children) {
      if (write(child, depth + 1)) has_content = true;
    }
    // An empty element gets no line break, since an XSD type without children allows no white space either.
    if (has_content) lines_.start_line(events, depth);
    events.end_element();
    if (depth == 0) lines_.start_line(events, 0);
  }

  std::span<const Attribute> attributes_at(std::size_t depth) const {
    return depth == 0 ? root_attributes_ : std::span<const Attribute>();
  }

  const MappingOptions& options_;
  SplicingWriter& out_;
  const RowSupplier& supply_rows_;
  Lines lines_;
  Name xsi_declaration_ = Name::declaration_of("xsi");
  std::vector<Attribute> root_attributes_;
};

}  // namespace

void write_mapped_document(const DocumentShape& shape, const MappingOptions& options, SplicingWriter& out,
                           const RowSupplier& supply_rows) {
  DocumentWriter writer(shape, options, out, supply_rows);
  for (const ShapeNode& root : shape.roots) writer.write(root, 0);
}

}  // namespace sqlxml
