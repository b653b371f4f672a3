#include "mapping/src/value_assembler.hpp"

#include <algorithm>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "xml/internal/namespaces.hpp"
#include "xml/internal/white_space.hpp"

namespace sqlxml {
namespace {

bool says_nil(const Attribute& attribute) {
  if (attribute.name->local_name() != "nil" || attribute.name->namespace_uri() != namespaces::xsi)
    return false;
  const std::string text = to_string(attribute.value);
  const std::string_view word = trim(text);
  if (word == "false" || word == "0") return false;
  if (word == "true" || word == "1") return true;
  throw Error("xsi:nil cannot be " + quote_value(text), sqlstate::invalid_xml_document);
}

}  // namespace

bool has_nil(std::span<const Attribute> attributes) { return std::ranges::any_of(attributes, says_nil); }

void ValueAssembler::open(ElementReader& reader, std::span<const Attribute> attributes, bool is_nil) {
  is_nil_ = is_nil;
  open_.push_back(&reader);
  if (is_nil_) return;
  reader.start();
  markup_ = reader.markup_handler();
  for (const Attribute& attribute : attributes) {
    if (!is_markup_attribute(attribute)) reader.attribute(attribute);
  }
}

void ValueAssembler::start_element(const Name& name, std::span<const Attribute> attributes) {
  if (markup_ != nullptr) {
    ++markup_depth_;
    markup_->start_element(name, attributes);
    return;
  }
  if (is_nil_) throw unexpected_element(name, "its parent is nil");
  ElementReader& reader = open_.back()->enter_child(name);
  open(reader, attributes, has_nil(attributes));
}

void ValueAssembler::value(const Atom& atom) {
  if (!is_nil_) {
    open_.back()->content(atom);
  } else if (!is_white_space(atom)) {
    throw Error("a nil element has content", sqlstate::invalid_xml_document);
  }
}

std::optional<Value> ValueAssembler::end_element() {
  if (markup_depth_ > 0) {
    --markup_depth_;
    markup_->end_element();
    return std::nullopt;
  }
  markup_ = nullptr;
  const Value value = is_nil_ ? Value() : open_.back()->finish();
  is_nil_ = false;
  open_.pop_back();
  if (open_.empty()) return value;
  open_.back()->leave_child(value);
  return std::nullopt;
}

}  // namespace sqlxml
