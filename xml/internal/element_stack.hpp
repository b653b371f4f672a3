#pragma once

#include <deque>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "base/internal/bytes.hpp"
#include "sqlxml/xml/events.hpp"

namespace sqlxml {

/// Tracks open elements and the namespaces in scope, and throws where events would be malformed.
class ElementStack {
 public:
  ElementStack();

  /// For a new stack: stands where `outer` does.
  void inherit(const ElementStack& outer);

  /// Opens an element. Returns `attributes` followed by the declarations that they left implicit, valid
  /// until the next call.
  std::span<const Attribute> enter(const Name& element, std::span<const Attribute> attributes);
  void leave();

  /// Whether `element` can stand here with no declaration: the fast way past `enter` and `leave`.
  bool is_in_default_namespace(const Name& element) const {
    return depth_ > 0 && element.prefix().empty() && equal_texts(element.namespace_uri(), default_uri_);
  }

  std::size_t depth() const { return depth_; }

  /// Unset for a prefix that is not declared.
  std::optional<std::string_view> namespace_of(std::string_view prefix) const;

  /// The name and the value of each declaration in scope.
  std::vector<std::pair<std::string_view, std::string_view>> declarations() const;

  // The order at the top: a declaration, a DOCTYPE, then content; comments and the like after the first.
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
    std::size_t binding = unbound;
    std::uint64_t last_element = 0;  ///< The latest element that declared or used it.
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
  std::deque<Binding> bindings_;  ///< Entries past `binding_count_` are kept for their memory.
  std::size_t binding_count_ = 0;
  std::string_view default_uri_;
  std::size_t depth_ = 0;
  std::uint64_t element_count_ = 0;
  Stage stage_ = Stage::start;
  std::vector<Attribute> completed_;
  std::vector<const Name*> sorted_names_;
};

}  // namespace sqlxml
