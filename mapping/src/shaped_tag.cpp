#include "mapping/src/shaped_tag.hpp"

#include <algorithm>
#include <utility>

#include "mapping/internal/element_names.hpp"
#include "xml/internal/forwarding_handler.hpp"

namespace sqlxml {
namespace {

/// Adds attributes to the first element that passes through it.
class AttributeAdder final : public ForwardingHandler {
 public:
  AttributeAdder(XmlHandler& next, std::vector<Attribute>& attributes)
      : ForwardingHandler(next), attributes_(&attributes) {}

  void start_element(const Name& name, std::span<const Attribute> own) override {
    std::vector<Attribute>* all = std::exchange(attributes_, nullptr);
    if (all == nullptr) return ForwardingHandler::start_element(name, own);
    for (const Attribute& attribute : own) {
      // A template may have a column for xsi:nil, or declare its prefix.
      const auto is_same = [&](const Attribute& other) { return is_same_name(*other.name, *attribute.name); };
      if (std::ranges::none_of(*all, is_same)) all->push_back(attribute);
    }
    ForwardingHandler::start_element(name, *all);
  }

 private:
  std::vector<Attribute>* attributes_;
};

/// Drops the tags of the outermost element.
class TagRemover final : public ForwardingHandler {
 public:
  using ForwardingHandler::ForwardingHandler;

  void start_element(const Name& name, std::span<const Attribute> attributes) override {
    if (depth_++ > 0) ForwardingHandler::start_element(name, attributes);
  }

  void end_element() override {
    if (--depth_ > 0) ForwardingHandler::end_element();
  }

 private:
  std::size_t depth_ = 0;
};

}  // namespace

void write_without_tags(ElementWriter& writer, const Value& value, XmlHandler& out) {
  TagRemover remover(out);
  writer.write(value, remover);
}

ShapedTag::ShapedTag(Name name, std::span<const ShapeAttribute> attributes,
                     std::span<const Attribute> declarations, const WriterPlanner& plan_writer)
    : name_(std::move(name)) {
  for (const Attribute& declaration : declarations) fields_.push_back({declaration});
  for (const ShapeAttribute& attribute : attributes) {
    if (const ColumnValue* column = attribute.column()) {
      fields_.push_back({{&attribute.name, Text()}, column->index, plan_writer(attribute.name, *column)});
    } else {
      fields_.push_back({{&attribute.name, Text(attribute.literal()->text)}});
    }
  }
  if (std::ranges::any_of(attributes, &ShapeAttribute::column)) return;
  // Every row has the same attributes, so they are listed once and for all.
  fill({});
  fields_.clear();
}

std::span<const Attribute> ShapedTag::fill(std::span<const Value> row) {
  attributes_.clear();
  has_values_ = false;
  for (const Field& field : fields_) {
    if (!field.writer) {
      attributes_.push_back(field.constant);
      continue;
    }
    current_column_ = field.column;
    current_name_ = field.constant.name;
    field.writer->write(row[field.column], *this);
  }
  current_column_.reset();
  return attributes_;
}

void ShapedTag::leaf(const Name& /*name*/, const Atom& atom) {
  attributes_.push_back({current_name_, atom});
  has_values_ = true;
}

void ShapedTag::list_names(std::vector<const Name*>& names) const {
  names.push_back(&name_);
  for (const Field& field : fields_) names.push_back(field.constant.name);
  for (const Attribute& attribute : attributes_) {
    // The root's own declarations are left to the first row, which the original writer encodes.
    if (fields_.empty() && attribute.name->qualified() != "xmlns:xsi") names.push_back(attribute.name);
  }
}

void ShapedTag::write_round(ElementWriter& writer, const Value& value, XmlHandler& out) {
  merged_ = attributes_;
  AttributeAdder adder(out, merged_);
  writer.write(value, adder);
}

}  // namespace sqlxml
