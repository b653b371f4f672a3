#pragma once

#include "sqlxml/xml/events.hpp"

namespace sqlxml {

/// Passes every event on to another handler. A filter derives from it, and overrides the events it changes.
class ForwardingHandler : public XmlHandler {
 public:
  explicit ForwardingHandler(XmlHandler& next) : next_(next) {}

  void declaration(const XmlDeclaration& declaration) override { next_.declaration(declaration); }
  void doctype(const Doctype& doctype) override { next_.doctype(doctype); }
  void start_element(const Name& name, std::span<const Attribute> attributes) override {
    next_.start_element(name, attributes);
  }
  void end_element() override { next_.end_element(); }
  void value(const Atom& atom) override { next_.value(atom); }
  void cdata(Text text) override { next_.cdata(text); }
  void comment(Text text) override { next_.comment(text); }
  void processing_instruction(std::string_view target, Text data) override {
    next_.processing_instruction(target, data);
  }

 private:
  XmlHandler& next_;
};

}  // namespace sqlxml
