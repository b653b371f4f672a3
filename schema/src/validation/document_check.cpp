// Element Locally Valid, 3.3.4 and 3.4.4, over a stream of events. An error never ends the check: the rest is
// checked as far as it has declarations.
#include "schema/src/validation/document_check.hpp"

#include <string>
#include <vector>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "schema/src/validation/attribute_check.hpp"
#include "schema/src/validation/shortcuts.hpp"
#include "schema/src/validation/value_key.hpp"
#include "xml/internal/element_stack.hpp"
#include "xml/internal/limit_checks.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml::validation {
namespace {

using Match = ContentModel::Match;
using FieldValue = IdentityCheck::Value;

struct OpenElement {
  std::string name;
  const Element* element = nullptr;  ///< Null if it has no declaration.
  const Type* type = nullptr;
  bool is_nil = false;
  bool keeps_text = false;
  bool has_stray_text = false;

  const ContentModel* model = nullptr;  ///< Null if no child is allowed, or one has been out of place.
  ContentModel::Cursor cursor;
  std::string misplaced_child;  ///< The error about the first such child.

  /// The latest child's name, and its place in a run of siblings with that name. That is 0 before the first.
  std::size_t child_spelling = 0;
  std::uint64_t child_number = 0;
};

bool is_blank(const Atom& atom) {
  const auto* text = std::get_if<Text>(&atom);
  return text != nullptr ? trim_left(text->view()).empty() : to_string(atom).empty();
}

class DocumentCheck final : public XmlHandler, private Reporter {
 public:
  DocumentCheck(const Model& model, Roots roots, const XmlReader& reader, const ReadLimits& limits,
                const DiagnosticHandler& on_error)
      : model_(model),
        roots_(roots),
        reader_(reader),
        limits_(limits),
        on_error_(on_error),
        symbols_(model.symbols()),
        open_(1),
        top_(open_.data()) {}

  std::uint64_t finish() const {
    if (depth() > 0) throw malformed("the input ends inside an element");
    if (roots_ == Roots::one && top_->child_number == 0) throw malformed("the document has no root element");
    return error_count_;
  }

  void doctype(const Doctype& doctype) override { names_.set_doctype(doctype); }

  /// Most elements of an export end here after one look-up and one shortcut.
  void leaf(const Name& name, const Atom& atom) override {
    if (skipped_depth_ > 0 || depth() == 0 || depth() >= limits_.max_depth) [[unlikely]]
      return XmlHandler::leaf(name, atom);
    const SymbolCache::Entry& child = symbols_.find(name);
    const Match match = place_child(name, child);
    const SimpleType* type = match.element != nullptr ? match.element->plain_value : nullptr;
    if (type != nullptr && match.processing != Processing::skip && is_surely_valid(*type, atom)) [[likely]] {
      const IdentityCheck::Interest interest = keys_.interest_in(*child.symbol);
      if (interest == IdentityCheck::Interest::none) return;
      if (interest == IdentityCheck::Interest::value && !match.element->constraint)
        return add_field(name, *match.element, atom);
    }
    check_leaf(name, *child.symbol, match, atom);
  }

  void start_element(const Name& name, std::span<const Attribute> attributes) override {
    check_depth(depth() + skipped_depth_ + 1, limits_);
    if (skipped_depth_ > 0) {
      ++skipped_depth_;
      return;
    }
    if (depth() == 0 && roots_ == Roots::one && top_->child_number > 0)
      throw malformed("the document has a second root element");
    const SymbolCache::Entry& child = symbols_.find(name);
    open(name, *child.symbol, place_child(name, child), attributes);
  }

  void value(const Atom& atom) override {
    if (skipped_depth_ > 0) return;
    OpenElement& open = *top_;
    if (open.keeps_text) return append_text(text_, atom);
    if (depth() == 0) return check_text_outside(atom);
    if (open.has_stray_text) return;
    const bool allows_space = !open.is_nil && open.type->content != Content::empty;
    if (allows_space ? open.type->content == Content::mixed || is_blank(atom) : to_string(atom).empty())
      return;
    open.has_stray_text = true;
    if (!open.is_nil) report("no character data is allowed by content model");
  }

  void cdata(Text text) override { value(text); }

  void end_element() override {
    if (skipped_depth_ > 0) {
      --skipped_depth_;
      return;
    }
    if (depth() == 0) throw malformed("an element ends that was never started");
    check_content();
    keys_.leave();
    if (depth() == 1) names_.finish();
    namespaces_.leave();
    --top_;
  }

 private:
  std::size_t depth() const { return static_cast<std::size_t>(top_ - open_.data()); }

  /// Moves the parent's content model on, and finds what governs the child.
  Match place_child(const Name& name, const SymbolCache::Entry& child) {
    OpenElement& parent = *top_;
    parent.child_number = parent.child_spelling == child.spelling ? parent.child_number + 1 : 1;
    parent.child_spelling = child.spelling;
    const Match* match =
        parent.model != nullptr ? parent.model->advance(parent.cursor, *child.symbol) : nullptr;
    return match != nullptr ? *match : place_unexpected_child(name, *child.symbol);
  }

  [[gnu::noinline]] Match place_unexpected_child(const Name& name, const Symbol& symbol) {
    OpenElement& parent = *top_;
    if (depth() == 0) return {symbol.element};
    if (parent.misplaced_child.empty()) {
      const std::string expected =
          parent.model != nullptr ? parent.model->describe_expected(parent.cursor) : "no child element";
      parent.misplaced_child = fmt::format("element {} is not allowed at {}; expected {}", describe(name),
                                           describe_place(place()), expected);
      parent.model = nullptr;
    }
    const ContentModel* model = parent.type->children;
    return model != nullptr ? model->match_anywhere(symbol) : Match{symbol.element, Processing::lax};
  }

  /// Gives the identity constraints a leaf that a shortcut has accepted, without opening it.
  [[gnu::noinline]] void add_field(const Name& name, const Element& element, const Atom& atom) {
    const auto* text = std::get_if<Text>(&atom);
    leaf_text_.clear();
    if (text == nullptr) append_text(leaf_text_, atom);
    FieldValue value{
        FieldValue::Kind::simple, text != nullptr ? text->view() : leaf_text_, {}, element.is_nillable};
    leaf_key_.clear();
    append_key(leaf_key_, element.plain_value->primitive, value.text);
    value.key = leaf_key_;
    unopened_leaf_ = &name;
    keys_.add_leaf(*element.name, value);
    unopened_leaf_ = nullptr;
  }

  [[gnu::noinline]] void check_leaf(const Name& name, const Symbol& symbol, const Match& match,
                                    const Atom& atom) {
    // The text reader is past the end tag, but an error about the start tag belongs just after that one.
    const auto* text = std::get_if<Text>(&atom);
    columns_back_ = text != nullptr ? text->view().size() + name.qualified().size() + 3 : 0;
    open(name, symbol, match, {});
    columns_back_ -= text != nullptr ? text->view().size() : 0;
    value(atom);
    columns_back_ = 0;
    end_element();
  }

  void open(const Name& name, const Symbol& symbol, const Match& match,
            std::span<const Attribute> attributes) {
    if (match.processing == Processing::skip) {
      skipped_depth_ = 1;
      return;
    }
    const std::size_t index = depth() + 1;
    if (index == open_.size()) open_.emplace_back();
    OpenElement& open = *(top_ = &open_[index]);
    open.name = name.qualified();
    open.element = match.element;
    open.type = match.element != nullptr ? match.element->type : &model_.any_type();
    open.is_nil = open.has_stray_text = false;
    open.misplaced_child.clear();
    open.child_number = 0;
    namespaces_.enter(name, attributes);

    const bool has_own_type = apply_instance_attributes(attributes);
    if (match.element == nullptr && match.processing == Processing::strict && !has_own_type)
      report("no declaration found for element " + describe(name));
    if (match.element != nullptr && match.element->is_abstract)
      report(fmt::format("element {} is abstract, so only its substitutes can be used", describe(name)));
    if (open.type->is_abstract)
      report(fmt::format("the type of element {} is abstract, so xsi:type must name one derived from it",
                         describe(name)));

    keys_.enter(symbol, match.element);
    if (!attributes.empty() || open.type->required_attributes > 0 || open.type->has_attribute_defaults)
      attributes_.check(*open.type, attributes);

    open.model = open.is_nil ? nullptr : open.type->children;
    if (open.model != nullptr) open.model->begin(open.cursor);
    open.keeps_text = !open.is_nil && (open.type->content == Content::simple ||
                                       (open.type->content == Content::mixed && fixed_value() != nullptr));
    text_.clear();
  }

  const ValueConstraint* fixed_value() const {
    const Element* element = top_->element;
    return element != nullptr && element->constraint && element->constraint->is_fixed ? &*element->constraint
                                                                                      : nullptr;
  }

  /// Obeys xsi:type and xsi:nil. Returns whether there is an xsi:type.
  bool apply_instance_attributes(std::span<const Attribute> attributes) {
    bool has_type = false;
    for (const auto& [name, value] : attributes) {
      if (name->namespace_uri() != namespaces::xsi) continue;
      if (name->local_name() == "nil") apply_nil(to_string(value));
      if (name->local_name() == "type") apply_type(to_string(value));
      has_type = has_type || name->local_name() == "type";
    }
    return has_type;
  }

  void apply_nil(std::string_view text) {
    text = trim(text);
    const Element* element = top_->element;
    const bool is_true = text == "true" || text == "1";
    if (!is_true && text != "false" && text != "0")
      return report(fmt::format("xsi:nil is {}, which is not a boolean", quote_value(text)));
    if (element == nullptr) return;
    if (!element->is_nillable) return report(fmt::format("element '{}' is not nillable", top_->name));
    if (is_true && fixed_value() != nullptr)
      report(fmt::format("element '{}' has a fixed value, so it cannot be nil", top_->name));
    top_->is_nil = is_true;
  }

  void apply_type(std::string_view text) {
    text = trim(text);
    const std::optional<ExpandedName> name = expand_name(text, namespaces_);
    const Type* type = name ? model_.symbols().find(name->uri, name->local_name).type : nullptr;
    if (type == nullptr)
      return report(fmt::format("xsi:type {} names no type of the XSD", quote_value(text)));
    const Element* element = top_->element;
    if (element != nullptr &&
        !type->derives_from(*element->type, element->blocked | element->type->blocked)) {
      const bool is_blocked = type->derives_from(*element->type, {});
      return report(fmt::format("xsi:type {} is {} the type of element '{}'", quote_value(text),
                                is_blocked ? "blocked from replacing" : "not derived from", top_->name));
    }
    top_->type = type;
  }

  void check_content() {
    const OpenElement& open = *top_;
    FieldValue value{open.type->content == Content::simple ? FieldValue::Kind::invalid
                                                           : FieldValue::Kind::complex};
    if (open.is_nil) {
      if (open.has_stray_text || open.child_number > 0)
        report(fmt::format("element '{}' is nil and must be empty", open.name));
      if (open.type->content == Content::simple) value.kind = FieldValue::Kind::absent;
    } else if (!open.misplaced_child.empty()) {
      report(open.misplaced_child);
    } else if (open.type->content == Content::simple) {
      value = check_simple_content();
    } else {
      check_complex_content();
    }
    if (!keys_.needs_value()) return;
    value.is_nillable = open.element != nullptr && open.element->is_nillable;
    keys_.add_value(value);
  }

  FieldValue check_simple_content() {
    const Element* element = top_->element;
    const SimpleType& type = *top_->type->value;
    const ValueCheck::Key key = keys_.needs_value() ? ValueCheck::Key::compute : ValueCheck::Key::skip;
    if (element == nullptr || !element->constraint) return values_.check({&type}, text_, key);
    if (!text_.empty())
      return values_.check({&type, &*element->constraint, nullptr, element->type->value}, text_, key);
    if (top_->type == element->type) return values_.take_default(type, *element->constraint);
    return values_.check({&type}, element->constraint->text, key);
  }

  void check_complex_content() {
    const OpenElement& open = *top_;
    if (open.model != nullptr && !open.model->can_end(open.cursor))
      report(fmt::format("element '{}' ends too soon; expected {}", open.name,
                         open.model->describe_expected(open.cursor)));
    const ValueConstraint* fixed = fixed_value();
    if (fixed == nullptr) return;
    if (open.child_number > 0) {
      report(fmt::format("element '{}' has a fixed value, so it cannot have child elements", open.name));
    } else if (!text_.empty() && text_ != fixed->text) {
      report(differs_from(text_, *fixed));
    }
  }

  void check_text_outside(const Atom& atom) {
    if (is_blank(atom)) return;
    if (roots_ == Roots::one) throw malformed("there is text outside the root element");
    report("no character data is allowed between the rows of a forest");
  }

  Error malformed(std::string message) const {
    return Error(std::move(message), sqlstate::invalid_xml_document, reader_.position());
  }

  /// The path from the root to the current element, such as /Album/row[3]/Title. The number is an element's
  /// place in a run of siblings with the same name, and is left out for the first.
  std::string path() const {
    std::string path;
    const auto add_step = [&](const OpenElement& parent, std::string_view name) {
      path.append("/").append(name);
      if (parent.child_number > 1) path += fmt::format("[{}]", parent.child_number);
    };
    for (std::size_t i = 1; i <= depth(); ++i) add_step(open_[i - 1], open_[i].name);
    if (unopened_leaf_ != nullptr) add_step(*top_, unopened_leaf_->qualified());
    return path;
  }

  void report(std::string message) override {
    ++error_count_;
    if (!on_error_) return;
    Position position = reader_.position();
    if (position.column > columns_back_) *position.column -= columns_back_;
    position.element_path = path();
    on_error_({std::move(message), {}, std::move(position)});
  }

  std::uint64_t place() const override {
    const Position position = reader_.position();
    return position.line.value_or(position.byte_offset.value_or(0));
  }

  std::string describe_place(std::uint64_t place) const override {
    return fmt::format("{} {}", reader_.position().line ? "line" : "byte offset", place);
  }

  const Model& model_;
  Roots roots_;
  const XmlReader& reader_;
  ReadLimits limits_;
  const DiagnosticHandler& on_error_;
  SymbolCache symbols_;
  /// The first stands for the document. Those past `top_` are kept to reuse their memory.
  std::vector<OpenElement> open_;
  OpenElement* top_;
  std::size_t skipped_depth_ = 0;  ///< How many open elements a wildcard skips. They are not in `open_`.
  ElementStack namespaces_;
  IdentityCheck keys_{*this};
  NameCheck names_{*this};
  DeclaredValues values_{*this, namespaces_, names_};
  AttributeCheck attributes_{*this, symbols_, values_, keys_};
  std::string text_;  ///< Of the innermost element, if it `keeps_text`.
  std::string leaf_text_;
  std::string leaf_key_;
  // These two correct the position of an error in a leaf.
  const Name* unopened_leaf_ = nullptr;
  std::uint64_t columns_back_ = 0;
  std::uint64_t error_count_ = 0;
};

}  // namespace

std::uint64_t check_document(const Model& model, Roots roots, XmlReader& reader, const ReadLimits& limits,
                             const DiagnosticHandler& on_error) {
  DocumentCheck check(model, roots, reader, limits, on_error);
  try {
    reader.read_all(check);
  } catch (Error& error) {
    error.locate(reader.position());
    throw;
  }
  return check.finish();
}

}  // namespace sqlxml::validation
