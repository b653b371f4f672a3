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

/// Receives the events of a document or a fragment. The arguments, and any memory that they point to, are
/// valid only during the call. An event that is not overridden is ignored.
class XmlHandler : public Interface {
 public:
  virtual void declaration(const XmlDeclaration& /*declaration*/) {}
  virtual void doctype(const Doctype& /*doctype*/) {}
  virtual void start_element(const Name& /*name*/, std::span<const Attribute> /*attributes*/) {}
  virtual void end_element() {}
  /// A piece of an element's content. Adjacent values form one run of text, with nothing between them.
  virtual void value(const Atom& /*atom*/) {}
  virtual void cdata(Text /*text*/) {}
  virtual void comment(Text /*text*/) {}
  virtual void processing_instruction(std::string_view /*target*/, Text /*data*/) {}

  /// A whole element with one value and no attributes. Most elements of an export are like this, so writers
  /// override it with a fast path.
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

  /// Call this after a failure. It makes sure that any partial output in the sink is not well-formed.
  virtual void abandon() noexcept = 0;
};

/// Decodes events.
class XmlReader : public Interface {
 public:
  /// Delivers the next few events, or returns false at the end. Throws at malformed input.
  virtual bool read_some(XmlHandler& handler) = 0;

  /// The position in the input of the latest event.
  virtual Position position() const = 0;

  void read_all(XmlHandler& handler) {
    while (read_some(handler)) {
    }
  }
};

}  // namespace sqlxml
