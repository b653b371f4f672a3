#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "mapping/internal/element_writer.hpp"
#include "mapping/internal/shape.hpp"

namespace sqlxml {

/// The name and the attributes of an element of a shape. The value of a column passes through the same
/// ElementWriter as it would for an element, so it is cast and repaired alike.
class ShapedTag final : private XmlHandler {
 public:
  /// Plans the writer for the column of an attribute.
  using WriterPlanner = std::function<std::unique_ptr<ElementWriter>(const Name&, ColumnValue)>;

  /// `attributes` and the text in `declarations` must outlive this. `declarations` come first.
  ShapedTag(Name name, std::span<const ShapeAttribute> attributes, std::span<const Attribute> declarations,
            const WriterPlanner& plan_writer = {});

  const Name& name() const { return name_; }

  /// The result is valid until the next call, and no longer than `row`. A null leaves its attribute out.
  std::span<const Attribute> attributes_for(std::span<const Value> row) {
    return fields_.empty() ? attributes_ : fill(row);
  }

  /// Whether any attribute of the latest row came from a column.
  bool has_values() const { return has_values_; }
  /// The column whose value made `attributes_for` throw.
  std::optional<std::size_t> failed_column() const { return current_column_; }

  void list_names(std::vector<const Name*>& names) const;

  /// Writes the whole element through `writer`, with the attributes of the latest row added to its own.
  void write_round(ElementWriter& writer, const Value& value, XmlHandler& out);

 private:
  /// An attribute of an element that has columns among them. A constant has no writer.
  struct Field {
    Attribute constant;
    std::size_t column = 0;
    std::unique_ptr<ElementWriter> writer{};
  };

  std::span<const Attribute> fill(std::span<const Value> row);
  /// Takes the value that the writer of an attribute gives.
  void leaf(const Name& name, const Atom& atom) override;

  Name name_;
  std::vector<Field> fields_;
  std::vector<Attribute> attributes_;
  std::vector<Attribute> merged_;
  std::optional<std::size_t> current_column_;
  const Name* current_name_ = nullptr;
  bool has_values_ = false;
};

/// Writes only the content of the element that `writer` gives.
void write_without_tags(ElementWriter& writer, const Value& value, XmlHandler& out);

}  // namespace sqlxml
