#pragma once

#include <optional>
#include <span>
#include <string>

#include "sqlxml/base/error.hpp"
#include "sqlxml/base/io.hpp"
#include "sqlxml/xml/atom.hpp"
#include "sqlxml/xml/name.hpp"

// The events that all formats share, so that any reader feeds any writer.
namespace sqlxml {

/// A namespace declaration is an attribute too: see `Name::declaration_of`.
struct Attribute {
  const Name* name;
  Atom value;
};

struct XmlDeclaration {
  std::string version = "1.0";
  std::optional<std::string> encoding{};
  std::optional<bool> standalone{};
};

struct Doctype {
  std::string name{};
  std::optional<std::string> system_id{};
  std::optional<std::string> public_id{};
  std::optional<std::string> internal_subset{};
};

/// Receives a document or a fragment. Arguments, and all that they view, last only for the call.
/// An event that is not overridden is ignored.
class XmlHandler : public Interface {
 public:
  virtual void declaration(const XmlDeclaration& /*declaration*/) {}
  virtual void doctype(const Doctype& /*doctype*/) {}
  virtual void start_element(const Name& /*name*/, std::span<const Attribute> /*attributes*/) {}
  virtual void end_element() {}
  /// Content. Neighbouring values make one run of text.
  virtual void value(const Atom& /*atom*/) {}
  virtual void cdata(Text /*text*/) {}
  virtual void comment(Text /*text*/) {}
  virtual void processing_instruction(std::string_view /*target*/, Text /*data*/) {}

  /// An element with one value and no attributes. Most of an export is these, so writers make it fast.
  virtual void leaf(const Name& name, const Atom& atom) {
    start_element(name, {});
    value(atom);
    end_element();
  }
};

/// Encodes events. It declares any namespace that the events leave undeclared, and throws rather than
/// write something malformed.
class XmlWriter : public XmlHandler {
 public:
  /// Checks that every element is closed, and flushes. Destruction never flushes.
  virtual void finish() = 0;

  /// For use after a failure: makes sure that whatever reached the sink is not well-formed.
  virtual void abandon() noexcept = 0;
};

/// Decodes events.
class XmlReader : public Interface {
 public:
  /// Delivers the next few events, or returns false at the end. Throws at malformed input.
  virtual bool read_some(XmlHandler& handler) = 0;

  /// Where in the input the latest event is.
  virtual Position position() const = 0;

  void read_all(XmlHandler& handler) {
    while (read_some(handler)) {
    }
  }
};

}  // namespace sqlxml
