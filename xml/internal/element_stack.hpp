#pragma once

#include <deque>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "base/internal/bytes.hpp"
#include "sqlxml/xml/events.hpp"

namespace sqlxml {

/// Tracks the open elements and the namespaces in scope, for the readers and writers of every format. It
/// throws at events that would not make well-formed XML.
///
/// Every Name carries its namespace, but events need not declare it. `enter` finds the names whose prefix is
/// not yet bound to their namespace, and adds the missing declarations to the attributes.
///
/// The elements themselves are only counted. The namespaces are kept in two structures:
///
///  - `bindings_` is a stack of the declarations in scope. Each records the depth of its element, and the
///    outer binding of the same prefix that it shadows.
///  - `prefixes_` maps each prefix to its innermost binding.
///
/// `leave` pops the bindings of the element that ends, and points their prefixes back to the shadowed ones.
class ElementStack {
 public:
  ElementStack();

  /// Gives a newly constructed stack the depth, the namespaces and the stage of `outer`.
  void inherit(const ElementStack& outer);

  /// Opens an element. Returns `attributes`, followed by any namespace declarations that were missing. The
  /// result is valid until the next call.
  std::span<const Attribute> enter(const Name& element, std::span<const Attribute> attributes);
  void leave();

  /// Whether `element` has no prefix, is in the current default namespace, and is not a root. It then needs
  /// no declaration, so a caller may skip `enter` and `leave` if it has no attributes or children.
  bool is_in_default_namespace(const Name& element) const {
    return depth_ > 0 && element.prefix().empty() && equal_texts(element.namespace_uri(), default_uri_);
  }

  /// The same for an element with or without a prefix.
  bool is_in_scope(const Name& element) const {
    if (element.prefix().empty()) return is_in_default_namespace(element);
    return depth_ > 0 && namespace_of(element.prefix()) == element.namespace_uri();
  }

  std::size_t depth() const { return depth_; }

  /// Returns nullopt for a prefix that is not declared.
  std::optional<std::string_view> namespace_of(std::string_view prefix) const;

  /// The attribute name (such as `xmlns:a`) and the namespace of each declaration in scope.
  std::vector<std::pair<std::string_view, std::string_view>> declarations() const;

  // These check the order of the top level: an XML declaration, then a DOCTYPE, then content. "Misc" is a
  // comment, a processing instruction or white space, and may come anywhere after the declaration.
  void note_declaration();
  void note_doctype();
  void note_misc() { stage_ = std::max(stage_, Stage::prolog); }
  void note_value(const Atom& atom) {
    if (stage_ != Stage::content) note_leading_value(atom);
  }
  void note_content() { stage_ = Stage::content; }
  void check_all_closed() const;

 private:
  enum class Stage { start, prolog, after_doctype, content };
  static constexpr std::size_t unbound = ~std::size_t{0};

  struct Prefix {
    Name declaration;
    std::size_t binding = unbound;   ///< An index into `bindings_`.
    std::uint64_t last_element = 0;  ///< The number of the latest element that declared or used the prefix.
  };
  using Prefixes = std::map<std::string, Prefix, std::less<>>;

  struct Binding {
    Prefixes::iterator prefix;
    std::string uri;
    std::size_t depth = 0;
    std::size_t shadowed = unbound;
  };

  void note_leading_value(const Atom& atom);
  Prefixes::iterator find_prefix(std::string_view prefix);
  void declare(const Attribute& declaration);
  void require(const Name& name, std::span<const Attribute> attributes);
  Binding& bind(Prefixes::iterator prefix);
  void refresh_default_uri();
  void check_unique(std::span<const Attribute> attributes);

  Prefixes prefixes_;
  /// Entries past `binding_count_` are unused, and kept to reuse their memory.
  std::deque<Binding> bindings_;
  std::size_t binding_count_ = 0;
  std::string_view default_uri_;
  std::size_t depth_ = 0;
  std::uint64_t element_count_ = 0;
  Stage stage_ = Stage::start;
  std::vector<Attribute> completed_;
  std::vector<const Name*> sorted_names_;
};

}  // namespace sqlxml
