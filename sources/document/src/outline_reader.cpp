#include "sources/document/src/outline_reader.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/element_names.hpp"
#include "sources/document/src/descriptions.hpp"
#include "sources/document/src/producers.hpp"
#include "sqlxml/xml/text.hpp"
#include "xml/internal/value_run.hpp"
#include "xml/internal/white_space.hpp"

namespace sqlxml::document {
namespace {

/// Past these, the order of children is less exact, and a template lacks some namespace declarations.
constexpr std::size_t max_followers = 64;
constexpr std::size_t max_declarations = 64;

constexpr std::size_t max_description_bytes = std::size_t{64} << 20U;

/// A namespace declaration of an open element.
struct OpenDeclaration {
  std::size_t depth;
  Name name;
  std::string uri;
};

/// Copies an element as text, with the namespace declarations that are in scope for it.
class ElementCopy {
 public:
  ElementCopy(const Name& name, std::span<const Attribute> attributes, std::span<const OpenDeclaration> scope)
      : name_(name) {
    std::vector<Attribute> all(attributes.begin(), attributes.end());
    for (std::size_t i = scope.size(); i-- > 0;) {
      const auto hides = [&](const Attribute& other) {
        return other.name->qualified() == scope[i].name.qualified();
      };
      if (std::ranges::none_of(all, hides)) all.push_back({&scope[i].name, Text(scope[i].uri)});
    }
    writer_->start_element(name, all);
  }

  const Name& name() const { return name_; }

  XmlHandler& events() {
    if (text_.str().size() > max_description_bytes)
      throw limit_error("bytes in a schema", max_description_bytes);
    return *writer_;
  }

  const std::string& finish() {
    writer_->finish();
    return text_.str();
  }

 private:
  Name name_;
  StringSink text_;
  std::unique_ptr<XmlWriter> writer_ = make_text_writer(text_);
};

class OutlineReader final : public XmlHandler {
 public:
  OutlineReader(XmlReader& reader, OutlineBuilder& builder)
      : reader_(reader), builder_(builder), outline_(builder.outline()) {
    push(outline_.top(), nullptr);
  }

  void start_element(const Name& name, std::span<const Attribute> attributes) override {
    if (skipped_depth_ > 0) {
      ++skipped_depth_;
      if (copy_) copy_->events().start_element(name, attributes);
      return;
    }
    OutlineChild* child = enter(name, attributes);
    if (child == nullptr || child->role != OutlineChild::Role::data) return skip(child, name, attributes);
    const auto is_data = [](const Attribute& attribute) { return !attribute.name->is_declaration(); };
    if (child->namesake != nullptr && std::ranges::any_of(attributes, is_data)) OutlineBuilder::fold(*child);
    push(*child->element, child);
    std::size_t place = 0;
    for (const Attribute& attribute : attributes) read_attribute(attribute, place);
  }

  /// Most elements are like this, and need no place on the stack.
  void leaf(const Name& name, const Atom& atom) override {
    if (skipped_depth_ > 0) return XmlHandler::leaf(name, atom);
    OutlineChild* child = enter(name, {});
    if (child == nullptr || child->role != OutlineChild::Role::data) {
      skip(child, name, {});
      value(atom);
      return end_element();
    }
    OutlineElement& element = *child->element;
    ++element.count;
    if (element.part != Part::none && holds_only_tables(element)) return pass_over_text(atom);
    if (read_text(element, atom)) {
      innermost_->has_value = true;
    } else {
      element.is_ever_blank = true;
    }
  }

  void value(const Atom& atom) override {
    if (skipped_depth_ > 0) {
      if (copy_) copy_->events().value(atom);
      return;
    }
    OpenElement& open = *innermost_;
    if (!is_white_space(atom)) {
      if (holds_only_tables(*open.element)) return pass_over_text(atom);
      if (open.edge == nullptr)
        throw Error(fmt::format("the text {} is outside any element", quote_value(trim(to_string(atom)))),
                    sqlstate::invalid_xml_document);
      open.has_text = true;
      if (open.has_children) note_mixed_content(*open.element);
    }
    if (!open.has_children && !open.element->is_markup && open.edge != nullptr) open.text.add(atom);
  }

  void cdata(Text text) override { value(text); }

  void end_element() override {
    if (skipped_depth_ > 0) return end_skipped_element();
    OpenElement& open = *innermost_;
    OutlineElement& element = *open.element;
    const Atom text = open.text.empty() ? Text() : open.text.take();
    if (open.is_nil) {
      ++element.nil_count;
    } else if (!open.has_children) {
      read_text(element, text);
    }
    if (open.has_text && open.has_children) ++element.mixed_count;
    const bool has_value = open.has_value || open.has_text;
    if (!has_value) element.is_ever_blank = true;
    while (!declarations_.empty() && declarations_.back().depth == depth_) declarations_.pop_back();
    innermost_ = &open_[--depth_ - 1];
    innermost_->has_value = innermost_->has_value || has_value;
  }

 private:
  struct OpenElement {
    OutlineElement* element = nullptr;
    OutlineChild* edge = nullptr;
    OutlineChild* previous = nullptr;  ///< Its latest child.
    std::uint64_t serial = 0;
    /// For each child, the serial of the latest element here that had it.
    std::vector<std::uint64_t> seen_in;
    bool has_children = false;
    bool has_text = false;
    bool has_value = false;  ///< In an attribute or a descendant.
    bool is_nil = false;
    ValueRun text;
  };

  void push(OutlineElement& element, OutlineChild* edge) {
    if (depth_ == open_.size()) open_.emplace_back();
    OpenElement& open = open_[depth_++];
    open.element = &element;
    open.edge = edge;
    open.previous = nullptr;
    open.serial = ++serial_;
    open.has_children = open.has_text = open.has_value = open.is_nil = false;
    innermost_ = &open;
    ++element.count;
  }

  /// Notes that the innermost element has this child. Returns null if that is a part of an XML value.
  OutlineChild* enter(const Name& name, std::span<const Attribute> attributes) {
    OpenElement& open = *innermost_;
    if (!open.has_children) begin_children(open);
    if (open.element->is_markup) return nullptr;

    OutlineChild& child = find_child(open, name, attributes);
    if (child.index >= open.seen_in.size()) open.seen_in.resize(open.element->children.size());
    if (std::exchange(open.seen_in[child.index], open.serial) == open.serial) {
      child.repeats = true;
    } else {
      ++child.parent_count;
    }
    open.previous = &child;
    return &child;
  }

  void begin_children(OpenElement& open) {
    if (open.edge != nullptr && open.edge->namesake != nullptr) {
      OutlineBuilder::fold(*open.edge);
      open.element = open.edge->element;
    }
    OutlineElement& element = *open.element;
    open.has_children = element.has_children = true;
    const auto content =
        element.declared == nullptr ? DeclaredType::Content::elements : element.declared->type->content;
    if (content == DeclaredType::Content::anything) element.is_markup = true;
    if (open.has_text || content == DeclaredType::Content::value) note_mixed_content(element);
    if (element.is_markup) open.has_value = true;
  }

  /// MariaDB's dump has the SQL of a sequence among its tables.
  void pass_over_text(const Atom& text) {
    if (is_white_space(text) || std::exchange(outline_.has_text_outside_rows, true)) return;
    builder_.warn("text outside the rows is passed over, such as " + quote_value(trim(to_string(text))),
                  reader_.position());
  }

  void note_mixed_content(OutlineElement& element) {
    if (std::exchange(element.is_markup, true)) return;
    if (element.declared != nullptr) builder_.note_departure(element, "has both text and elements");
    element.mixed_at = reader_.position();
  }

  /// Siblings usually come in the same order as last time, so this first tries those that followed the
  /// previous one.
  OutlineChild& find_child(OpenElement& open, const Name& name, std::span<const Attribute> attributes) {
    const std::optional<std::string_view> label =
        outline_.labels.empty() ? std::nullopt : label_of(name, attributes);
    const auto matches = [&](const OutlineChild* child) {
      return child != nullptr && child->matched_id == name.id() && child->label == label;
    };
    OutlineChild* const previous = open.previous;
    if (previous == nullptr && matches(open.element->first_child)) return *open.element->first_child;
    if (previous != nullptr) {
      for (OutlineChild* follower : previous->followers) {
        if (matches(follower)) return *follower;
      }
      if (matches(previous)) return *previous;
    }
    OutlineChild* child = outline_.find_child(*open.element, name, label);
    if (child == nullptr) child = &add_child(*open.element, name, label, attributes);
    child->matched_id = name.id();
    if (previous == nullptr) {
      open.element->first_child = child;
    } else if (child != previous && previous->followers.size() < max_followers &&
               !has_item(previous->followers, child)) {
      previous->followers.push_back(child);
    }
    return *child;
  }

  OutlineChild& add_child(OutlineElement& parent, const Name& name, std::optional<std::string_view> label,
                          std::span<const Attribute> attributes) {
    OutlineChild& child = builder_.add_child(parent, name, label, attributes);
    if (child.role == OutlineChild::Role::no_data) {
      builder_.warn(
          quote_name(name.qualified()) + " is passed over, since it holds no current rows of a table",
          reader_.position());
    }
    return child;
  }

  std::optional<std::string_view> label_of(const Name& name, std::span<const Attribute> attributes) {
    const auto found = outline_.labels.find(name.local_name());
    if (found == outline_.labels.end()) return std::nullopt;
    for (const Attribute& attribute : attributes) {
      if (!is_same_name(*attribute.name, found->second)) continue;
      label_.clear();
      append_text(label_, attribute.value);
      return label_;
    }
    return std::nullopt;
  }

  /// `place` is where the attribute is expected among those of the outline, and is moved past it.
  void read_attribute(const Attribute& given, std::size_t& place) {
    OutlineElement& element = *innermost_->element;
    OutlineAttribute* attribute = find_attribute(element, given, place);
    if (given.name->is_declaration()) declarations_.push_back({depth_, *given.name, to_string(given.value)});
    if (attribute == nullptr) return;
    if (attribute->role == OutlineAttribute::Role::data) {
      innermost_->has_value = true;
      if (!attribute->values.observe(given.value))
        note_misfit(element, "@" + std::string(given.name->qualified()), given.value);
    } else if (attribute->role == OutlineAttribute::Role::nil) {
      attribute->values.observe(given.value);
      innermost_->is_nil = is_one_of(trim(to_string(given.value)), "true 1");
    }
  }

  OutlineAttribute* find_attribute(OutlineElement& element, const Attribute& given, std::size_t& place) {
    const std::vector<OutlineAttribute*>& known = element.attributes;
    for (std::size_t i = place; i < known.size(); ++i) {
      if (known[i]->matched_id != given.name->id()) continue;
      place = i + 1;
      return known[i];
    }
    OutlineAttribute* attribute = outline_.find_attribute(element, *given.name);
    if (attribute == nullptr) {
      if (given.name->is_declaration() && known.size() >= max_declarations) return nullptr;
      attribute = &builder_.add_attribute(element, given, place == 0 ? known.size() : place);
    }
    if (attribute->matched_id == 0) attribute->name = *given.name;  // An XSD does not know the prefix.
    attribute->matched_id = given.name->id();
    place = static_cast<std::size_t>(std::ranges::find(known, attribute) - known.begin()) + 1;
    return attribute;
  }

  /// Takes the whole content of an element. Returns whether that is more than white space.
  bool read_text(OutlineElement& element, const Atom& atom) {
    if (!element.text.observe(atom)) note_misfit(element, "text", atom);
    if (is_white_space(atom)) {
      const std::string_view spaces = std::get<Text>(atom).view();
      const auto is_space_note = [](const OutlineAttribute* attribute) {
        return attribute->name.qualified() == "xml:space";
      };
      if (!spaces.empty() &&
          (!contains(spaces, "\n") || std::ranges::any_of(element.attributes, is_space_note)))
        element.has_spaces = true;
      return false;
    }
    if (!std::exchange(element.has_text, true) && element.declared != nullptr &&
        element.declared->type->content == DeclaredType::Content::elements)
      builder_.note_departure(element, "has text, though only elements are declared");
    return true;
  }

  void note_misfit(const OutlineElement& element, std::string_view where, const Atom& value) {
    builder_.note_departure(
        element, fmt::format("has {} in its {}, so its column gets a wider type than the declared one",
                             quote_value(to_string(value)), where));
  }

  void skip(const OutlineChild* child, const Name& name, std::span<const Attribute> attributes) {
    skipped_depth_ = 1;
    if (child == nullptr) return;
    if (child->role == OutlineChild::Role::wildcard) innermost_->has_value = true;
    if (child->role != OutlineChild::Role::description) return;
    copy_.emplace(name, attributes, declarations_);
    copy_position_ = reader_.position();
  }

  void end_skipped_element() {
    --skipped_depth_;
    if (!copy_) return;
    copy_->events().end_element();
    if (skipped_depth_ > 0) return;
    read_description(builder_, *innermost_->element, copy_->name(), copy_->finish(), copy_position_);
    copy_.reset();
  }

  XmlReader& reader_;
  OutlineBuilder& builder_;
  Outline& outline_;
  /// The first is the document. Those from `depth_` on are kept for their memory.
  std::deque<OpenElement> open_;
  std::size_t depth_ = 0;
  OpenElement* innermost_ = nullptr;
  std::uint64_t serial_ = 0;
  std::vector<OpenDeclaration> declarations_;
  std::string label_;
  std::size_t skipped_depth_ = 0;    ///< How many elements are open that the outline does not have.
  std::optional<ElementCopy> copy_;  ///< Of those, if they describe the data.
  Position copy_position_;
};

}  // namespace

void read_outline(XmlReader& reader, OutlineBuilder& builder) {
  OutlineReader handler(reader, builder);
  reader.read_all(handler);
}

}  // namespace sqlxml::document
