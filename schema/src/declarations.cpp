// Derives the declarations from the validator's model, so that both read an XSD alike.

#include "schema/internal/declarations.hpp"

#include <algorithm>
#include <limits>
#include <tuple>
#include <unordered_map>

#include "base/internal/input_buffer.hpp"
#include "base/internal/messages.hpp"
#include "schema/src/producer_notes.hpp"
#include "schema/src/validation/model.hpp"
#include "schema/src/xsd_tree.hpp"
#include "xml/internal/namespaces.hpp"
#include "xml/internal/text_input.hpp"

namespace sqlxml {
namespace {

/// A longer limit stands for none, as the 536,870,910 of a memo in Access does.
constexpr std::size_t max_meant_length = 10'000'000;

SqlType nearest_number_type(const validation::NumberRange& range) {
  if (range.is_integer && range.has_bounds && range.low <= range.high) {
    constexpr auto unit = static_cast<Int128>(wide_power_of_ten(validation::NumberRange::scale));
    using Keyword = IntegerType::Keyword;
    for (const IntegerType type : {IntegerType{Keyword::smallint, 16}, IntegerType{Keyword::integer, 32},
                                   IntegerType{Keyword::bigint, 64}}) {
      const Int128 limit = (Int128{1} << (type.bits - 1)) * unit;
      if (range.low >= -limit && range.high < limit) return type;
    }
  }
  const int scale = range.is_integer ? 0 : range.fraction_digits;
  const bool has_limits = range.total_digits < Decimal::max_digits && scale < range.total_digits;
  return has_limits ? DecimalType{.precision = range.total_digits, .scale = scale} : DecimalType{};
}

SqlType nearest_type(const validation::SimpleType& type) {
  using validation::Primitive;
  const bool has_length = type.max_length > 0 && type.max_length <= max_meant_length;
  const std::optional<std::uint64_t> length = has_length ? std::optional(type.max_length) : std::nullopt;
  const StringForm form =
      has_length && type.min_length == type.max_length ? StringForm::fixed : StringForm::varying;
  switch (type.primitive) {
    case Primitive::string: return CharacterType{form, length};
    case Primitive::boolean: return BooleanType{};
    case Primitive::decimal: return nearest_number_type(type.range);
    case Primitive::single_float: return SqlType::parse("REAL");
    case Primitive::double_float: return FloatType{};
    case Primitive::hex_binary:
    case Primitive::base64_binary: return BinaryType{StringForm::large};
    case Primitive::duration: return DurationType{};
    case Primitive::date_time: return TimestampType{};
    case Primitive::date: return DateType{};
    case Primitive::time: return TimeType{.fraction_digits = 6};
    default: return CharacterType{};
  }
}

std::optional<std::string> default_of(const std::optional<validation::ValueConstraint>& constraint) {
  return constraint ? std::optional(constraint->text) : std::nullopt;
}

DeclaredValue declared_value(const validation::SimpleType& type) {
  return {nearest_type(type),
          type.primitive == validation::Primitive::hex_binary ? BinaryEncoding::hex : BinaryEncoding::base64};
}

Name attribute_name(const validation::Symbol& symbol) {
  if (symbol.uri.empty()) return Name(symbol.local_name);
  return {symbol.uri, symbol.uri == namespaces::xml ? "xml" : "ns", symbol.local_name};
}

DeclaredPath declared_path(const validation::Path& path) {
  DeclaredPath result{path.starts_at_any_depth, {}, path.attribute.has_value()};
  const auto add = [&](const validation::NameTest& test) {
    result.steps.emplace_back(test.name == nullptr ? "*" : test.name->local_name);
  };
  std::ranges::for_each(path.steps, add);
  if (path.attribute) add(*path.attribute);
  return result;
}

/// How often a child may occur, where 2 stands for any number above 1.
struct ChildCount {
  const validation::Element* element;
  std::uint32_t least;
  std::uint32_t most;
};

/// Adds the children of another member of a sequence, or of another alternative of a choice.
void combine_counts(std::vector<ChildCount>& counts, std::span<const ChildCount> more, bool is_choice) {
  std::unordered_map<const validation::Symbol*, std::size_t> places;
  for (const ChildCount& count : counts) places.emplace(count.element->name, places.size());
  for (const ChildCount& count : more) {
    const auto known = places.find(count.element->name);
    if (known == places.end()) {
      counts.push_back(count);
      continue;
    }
    ChildCount& sum = counts[known->second];
    sum.least = std::max(sum.least, count.least);
    sum.most = is_choice ? std::max(sum.most, count.most) : 2;
  }
}

/// An element's declaration, and those that may take its place.
std::vector<ChildCount> counts_of_term(const validation::Element& element) {
  std::vector<ChildCount> counts;
  for (const validation::Symbol* name : element.substitutes) {
    if (!name->element->is_abstract) counts.push_back({name->element, 0, 1});
  }
  std::ranges::sort(counts, {}, [](const ChildCount& count) {
    return std::pair(count.element->name->local_name, count.element->name->uri);
  });
  if (!element.is_abstract) counts.insert(counts.begin(), {&element, counts.empty() ? 1U : 0U, 1});
  return counts;
}

std::vector<ChildCount> child_counts(const validation::Particle& particle,
                                     const validation::ContentModel& model) {
  using Kind = validation::Particle::Kind;
  std::vector<ChildCount> counts;
  if (particle.kind == Kind::term && model.terms()[particle.term].element != nullptr)
    counts = counts_of_term(*model.terms()[particle.term].element);
  const bool is_choice = particle.kind == Kind::choice && particle.children.size() > 1;
  for (const validation::Particle& member : particle.children)
    combine_counts(counts, child_counts(member, model), is_choice);
  for (ChildCount& count : counts) {
    if (is_choice || particle.occurs.least == 0) count.least = 0;
    if (particle.occurs.most > 1) count.most = 2;
  }
  return counts;
}

}  // namespace

class Declarations::Builder {
 public:
  Builder(Declarations& result, const validation::Model& model) : result_(result), model_(model) {
    for (const validation::Type& type : model.types()) {
      for (const validation::Type* base = type.base; base != nullptr && base->base != nullptr;
           base = base->base)
        derived_[base].push_back(&type);
    }
    for (const validation::Type& type : model.types()) types_[&type] = &result.types_.emplace_back();
    for (const validation::Element& element : model.elements()) add_element(element);
    for (const auto& [source, type] : types_) fill_type(*source, *type);
  }

 private:
  /// How many members a type has itself, before those of its derived types.
  struct MemberCounts {
    std::size_t attributes = 0;
    std::size_t children = 0;
  };

  void add_element(const validation::Element& source) {
    const validation::Symbol& name = *source.name;
    DeclaredElement& element = result_.elements_.emplace_back(
        DeclaredElement{Name(name.uri, {}, name.local_name), types_.at(source.type), source.is_nillable,
                        default_of(source.constraint)});
    elements_[&source] = &element;
    element.is_global = name.element == &source;
    if (element.is_global) result_.globals_[{std::string(name.uri), std::string(name.local_name)}] = &element;
    for (const validation::IdentityConstraint* constraint : source.identity_constraints)
      element.keys.push_back(key_of(*constraint));
  }

  const DeclaredKey* key_of(const validation::IdentityConstraint& source) {
    if (const auto known = keys_.find(&source); known != keys_.end()) return known->second;
    DeclaredKey& key = result_.keys_.emplace_back(DeclaredKey{
        .name = source.name, .is_primary = source.kind == validation::IdentityConstraint::Kind::key});
    keys_[&source] = &key;
    for (const validation::Path& path : source.selector) key.selector.push_back(declared_path(path));
    // A field with alternatives is no one column, so it gets a path that matches none.
    for (const std::vector<validation::Path>& field : source.fields)
      key.fields.push_back(field.size() == 1 ? declared_path(field.front()) : DeclaredPath{.steps = {"|"}});
    if (source.referred != nullptr) key.referred = key_of(*source.referred);
    return &key;
  }

  void fill_type(const validation::Type& source, DeclaredType& type) {
    using Content = DeclaredType::Content;
    add_members(source, type, std::nullopt, {});
    const MemberCounts own{type.attributes.size(), type.children.size()};
    if (&source == &model_.any_type()) {
      type.content = Content::anything;
      return;
    }
    for (const validation::Type* derived : derived_[&source])
      add_members(*derived, type, source.is_abstract ? DeclaredUse::optional : DeclaredUse::by_derived_type,
                  own);
    if (source.content == validation::Content::simple) {
      type.content = Content::value;
      type.value = declared_value(*source.value);
    } else if (source.content == validation::Content::mixed ||
               (type.children.empty() && type.allows_other_children)) {
      type.content = Content::markup;
    }
  }

  /// The members of a derived type all get `use`. It can only narrow those of the base, but two derived types
  /// may give one name any two types. Such a member then takes any value.
  void add_members(const validation::Type& source, DeclaredType& type, std::optional<DeclaredUse> use,
                   MemberCounts own) {
    const auto use_if = [&](bool is_required) {
      return use.value_or(is_required ? DeclaredUse::required : DeclaredUse::optional);
    };
    std::vector<validation::AttributeUse> attributes = source.attributes;
    std::ranges::sort(attributes, {}, &validation::AttributeUse::place);
    for (const validation::AttributeUse& attribute : attributes) {
      DeclaredValue value = declared_value(*attribute.type);
      if (!use) value.default_text = default_of(attribute.constraint);
      const auto [entry, is_new] =
          known_members_.emplace(std::tuple(&type, attribute.name, true), type.attributes.size());
      if (is_new)
        type.attributes.push_back({attribute_name(*attribute.name), value, use_if(attribute.is_required)});
      DeclaredValue& known = type.attributes[entry->second].value;
      if (entry->second >= own.attributes && (known.type != value.type || known.encoding != value.encoding))
        known = {CharacterType{}};
    }
    if (source.attribute_wildcard) type.allows_other_attributes = true;
    if (source.children == nullptr) return;
    for (const validation::ContentModel::Term& term : source.children->terms()) {
      if (term.element == nullptr) type.allows_other_children = true;
    }
    for (const ChildCount& count : child_counts(source.children->particle(), *source.children)) {
      const auto [entry, is_new] =
          known_members_.emplace(std::tuple(&type, count.element->name, false), type.children.size());
      if (is_new) type.children.push_back({elements_.at(count.element), use_if(count.least > 0), false});
      DeclaredChild& known = type.children[entry->second];
      if (count.most > 1) known.repeats = true;
      const DeclaredElement& other = *elements_.at(count.element);
      if (entry->second >= own.children &&
          (known.element->type != other.type || known.element->default_text != other.default_text))
        known.element =
            &result_.elements_.emplace_back(DeclaredElement{other.name, types_.at(&model_.any_type()), true});
    }
  }

  Declarations& result_;
  const validation::Model& model_;
  std::unordered_map<const validation::Type*, DeclaredType*> types_;
  std::unordered_map<const validation::Type*, std::vector<const validation::Type*>> derived_;
  std::unordered_map<const validation::Element*, const DeclaredElement*> elements_;
  std::unordered_map<const validation::IdentityConstraint*, const DeclaredKey*> keys_;
  /// By type, name, and whether it is an attribute. The value is its place in the type.
  std::map<std::tuple<const DeclaredType*, const validation::Symbol*, bool>, std::size_t> known_members_;
};

Declarations::Declarations(ByteSource& xsd, XsdFiles files) {
  with_position({.file = xsd.name()}, [&] {
    const std::string bytes(InputBuffer(xsd).peek(std::string::npos));
    StringSource encoded(bytes);
    TextInput decoded(encoded, TextInput::Form::document);
    const std::string text(InputBuffer(decoded).peek(std::string::npos));
    call_xerces([&] { const Builder builder(*this, validation::Model(text, xsd.name(), files)); });
    std::vector<DeclaredElement*> globals;
    for (const auto& entry : globals_) globals.push_back(entry.second);
    StringSource again(bytes);
    add_producer_notes(XsdTree(again).root(), globals, keys_);
  });
}

const DeclaredElement* Declarations::find(const Name& name) const {
  const auto found = globals_.find({std::string(name.namespace_uri()), std::string(name.local_name())});
  return found == globals_.end() ? nullptr : found->second;
}

const DeclaredElement* Declarations::data_set() const {
  const auto found = std::ranges::find_if(elements_, &DeclaredElement::is_data_set);
  return found == elements_.end() ? nullptr : &*found;
}

}  // namespace sqlxml
