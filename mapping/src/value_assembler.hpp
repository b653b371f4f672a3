#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "mapping/src/element_reader.hpp"

namespace sqlxml {

/// Turns the events of one element, with all inside it, into a value. It keeps a stack with the ElementReader
/// of each open element, passes every event to the innermost, and hands a finished element's value to its
/// parent.
class ValueAssembler {
 public:
  /// How many elements are open, without those inside an XML value.
  std::size_t depth() const { return open_.size(); }

  /// Inside an XML value, where comments, CDATA and processing instructions go. Otherwise null.
  XmlHandler* markup() const { return markup_; }

  /// Opens an element that `reader` reads. If it `is_nil`, its value is null.
  void open(ElementReader& reader, std::span<const Attribute> attributes, bool is_nil);

  // These are for what is inside an open element.
  void start_element(const Name& name, std::span<const Attribute> attributes);
  void value(const Atom& atom);
  /// Returns the value if the outermost element has ended.
  std::optional<Value> end_element();

 private:
  std::vector<ElementReader*> open_;
  bool is_nil_ = false;  ///< Whether the innermost open element has xsi:nil="true".
  XmlHandler* markup_ = nullptr;
  std::size_t markup_depth_ = 0;  ///< How many elements are open inside an XML value.
};

/// Whether the attributes include xsi:nil="true".
bool has_nil(std::span<const Attribute> attributes);

}  // namespace sqlxml
