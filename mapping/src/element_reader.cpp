#include "mapping/src/element_reader.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/overloaded.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/cast.hpp"
#include "mapping/internal/clr_text.hpp"
#include "mapping/internal/element_names.hpp"
#include "mapping/internal/type_facts.hpp"
#include "mapping/src/plain_literal.hpp"
#include "sqlxml/mapping/lexical_value.hpp"
#include "sqlxml/xml/text.hpp"
#include "xml/internal/forwarding_handler.hpp"
#include "xml/internal/namespaces.hpp"
#include "xml/internal/white_space.hpp"

namespace sqlxml {
namespace {

Value kept(Value value, RowBatch& batch) {
  batch.keep({&value, 1});
  return value;
}

/// A shortcut for binary formats: the atom as a value, if reading its text as `type` would give that very
/// value.
std::optional<Value> typed_value(const Atom& atom, const SqlType& type) {
  using Result = std::optional<Value>;
  const auto when = [](bool is_suited, const auto& value) {
    return is_suited ? Result(value) : std::nullopt;
  };
  const auto is_float_of = [&](bool single) {
    return type.is<FloatType>() && is_single_precision(*type.as<FloatType>()) == single;
  };
  return std::visit<Result>(
      Overloaded{
          [&](bool truth) { return when(type.is<BooleanType>(), truth); },
          [&](const std::signed_integral auto& number) {
            return when(type.is<IntegerType, DecimalType>(), std::int64_t{number});
          },
          [&](float number) { return when(is_float_of(true), number); },
          [&](double number) { return when(is_float_of(false), number); },
          [&](const Decimal& number) { return when(type.is<DecimalType>(), number); },
          [&](const Binary& binary) { return when(type.is<BinaryType>(), binary.bytes); },
          [&](const Date& date) { return when(type.is<DateType>(), date); },
          [&](const Timestamp& moment) { return when(type.is<TimestampType>(), moment); },
          [](const auto&) { return std::nullopt; },
      },
      atom);
}

/// Reads a value that has no child elements. Text is gathered and parsed at the end tag. A single typed atom
/// of a binary format is taken as it is, without becoming text.
class ScalarReader final : public ElementReader {
 public:
  ScalarReader(const SqlType& type, const ReadContext& context)
      : type_(type), base_(type.underlying()), context_(context) {}

  void start() override {
    text_.clear();
    typed_.reset();
  }

  void attribute(const Attribute& attribute) override {
    if (!base_.is<SpatialType>() || attribute.name->qualified() != srid_attribute)
      throw unexpected_attribute(attribute);
    text_ = srid_prefix(trim(to_string(attribute.value)));
  }

  void content(const Atom& atom) override {
    if (typed_) return append_to_typed(atom);
    if (const auto* text = std::get_if<Text>(&atom)) {
      text_ += text->view();
    } else if (!text_.empty() || !take_typed(atom)) {
      append_text(text_, atom);
    }
  }

  Value finish() override {
    if (typed_) return value_;
    std::optional<Value> value;
    if (context_.read_foreign_value) value = context_.read_foreign_value(text_, type_, context_.batch);
    return kept(value ? *value : from_lexical(text_, type_, scratch_, context_.options), context_.batch);
  }

  void read_leaf(const Atom& atom, Value& value) override {
    const auto* text = std::get_if<Text>(&atom);
    if (text == nullptr || context_.read_foreign_value ||
        !read_plain_literal(text->view(), base_, context_.options, context_.batch, value))
      ElementReader::read_leaf(atom, value);
  }

 private:
  bool take_typed(const Atom& atom) {
    const std::optional<Value> value = typed_value(atom, base_);
    const std::optional<Value> fitted = value ? cast_scalar(*value, base_, scratch_) : std::nullopt;
    if (!fitted) return false;
    value_ = kept(*fitted, context_.batch);
    typed_ = atom;
    if (auto* binary = std::get_if<Binary>(&*typed_)) binary->bytes = std::get<Bytes>(value_);
    return true;
  }

  /// More content follows a typed atom, so all of it is read as text. .NET splits long binary values like
  /// this.
  void append_to_typed(const Atom& atom) {
    append_text(text_, *std::exchange(typed_, std::nullopt));
    append_text(text_, atom);
  }

  SqlType type_;
  SqlType base_;
  const ReadContext& context_;
  std::string text_;
  std::string scratch_;
  std::optional<Atom> typed_;  ///< The only content so far, if that is typed.
  Value value_;
};

class CollectionReader final : public ElementReader {
 public:
  CollectionReader(const SqlType& type, const ReadContext& context)
      : type_(type), context_(context), element_(plan(type.as<CollectionType>()->element, context)) {}

  void start() override { values_.clear(); }

  void content(const Atom& atom) override {
    if (!is_white_space(atom)) throw unexpected_text(to_string(atom));
  }

  ElementReader& enter_child(const Name& name) override {
    if (name.local_name() != collection_element || !is_in_target_namespace(name, context_.options))
      throw unexpected_element(name, "a collection has only elements named \"element\"");
    return *element_;
  }

  void leave_child(const Value& value) override { values_.push_back(value); }

  Value finish() override {
    const Members members = context_.batch.keep_members(values_);
    const std::optional<std::uint64_t>& limit = type_.as<CollectionType>()->max_elements;
    if (limit && members.count > *limit) throw misfit_error(members, type_);
    return members;
  }

 private:
  SqlType type_;
  const ReadContext& context_;
  std::unique_ptr<ElementReader> element_;
  std::vector<Value> values_;
};

/// Removes xmlns="" from the top-level elements of an XML value. An export adds it to keep them out of the
/// target namespace, so it is not part of the value.
class EmptyNamespaceFilter final : public ForwardingHandler {
 public:
  using ForwardingHandler::ForwardingHandler;

  void start_element(const Name& name, std::span<const Attribute> attributes) override {
    attributes_.assign(attributes.begin(), attributes.end());
    if (depth_++ == 0) {
      std::erase_if(attributes_, [](const Attribute& a) {
        return a.name->qualified() == "xmlns" && to_string(a.value).empty();
      });
    }
    ForwardingHandler::start_element(name, attributes_);
  }

  void end_element() override {
    --depth_;
    ForwardingHandler::end_element();
  }

 private:
  std::vector<Attribute> attributes_;
  std::size_t depth_ = 0;
};

/// Reads an XML value by writing its events as text. The writer would refuse or alter some content at the top
/// level of a document, so the value is written inside an element <v>, whose tags are then cut off.
class XmlValueReader final : public ElementReader, private Sink {
 public:
  explicit XmlValueReader(const ReadContext& context)
      : context_(context), writer_(make_text_writer(*this)), filter_(*writer_) {}

  void start() override {
    text_.clear();
    writer_->start_element(wrapper_, {});
    writer_->value(Text());  // So that an empty value gives <v></v>, and not <v/>.
  }

  void content(const Atom& atom) override { filter_.value(atom); }
  XmlHandler* markup_handler() override { return &filter_; }

  Value finish() override {
    writer_->end_element();
    writer_->finish();
    constexpr std::size_t start_size = std::string_view("<v>").size();
    // A reader may let control characters through, which are fine in text but not in XML.
    const Text xml(std::string_view(text_).substr(start_size, text_.size() - 2 * start_size - 1));
    return context_.batch.keep_text(xml.view());
  }

 private:
  void write(std::string_view bytes) override { text_ += bytes; }

  const ReadContext& context_;
  Name wrapper_{"v"};
  std::string text_;
  std::unique_ptr<XmlWriter> writer_;
  EmptyNamespaceFilter filter_;
};

}  // namespace

std::unique_ptr<ElementReader> ElementReader::plan(const SqlType& type, const ReadContext& context) {
  const SqlType& base = type.underlying();
  return std::visit<std::unique_ptr<ElementReader>>(
      Overloaded{
          [&](const RowType&) { return std::make_unique<FieldsReader>(base, context); },
          [&](const CollectionType&) { return std::make_unique<CollectionReader>(base, context); },
          [&](const XmlType&) { return std::make_unique<XmlValueReader>(context); },
          [&](const AnyOf<CharacterType, BinaryType, DecimalType, IntegerType, FloatType, BooleanType,
                          DateType, TimeType, TimestampType, IntervalType, DurationType, UuidType,
                          BitStringType, EnumType, SpatialType, HierarchyIdType, NamedType> auto&) {
            return std::make_unique<ScalarReader>(type, context);
          },
      },
      base.variant());
}

void ElementReader::attribute(const Attribute& attribute) { throw unexpected_attribute(attribute); }

void ElementReader::read_leaf(const Atom& atom, Value& value) {
  start();
  content(atom);
  value = finish();
}

ElementReader& ElementReader::enter_child(const Name& name) {
  throw unexpected_element(name, "the value must be text");
}

FieldsReader::FieldsReader(const ShapeNode& rows, const ReadContext& context) : context_(context) {
  for (const ShapeNode& child : rows.children) {
    const Column& column = column_of(rows, child);
    members_.push_back({.name = column.name,
                        .identifier = identifier_of_element(child.name),
                        .index = child.column_index(),
                        .reader = plan(column.type, context),
                        .is_required = column.nullability == Nullability::not_null});
  }
}

FieldsReader::FieldsReader(const SqlType& row_type, const ReadContext& context)
    : context_(context), row_type_(row_type) {
  for (const Field& field : row_type.as<RowType>()->fields) {
    members_.push_back({.name = field.name,
                        .identifier = field.name,
                        .index = members_.size(),
                        .reader = plan(field.type, context)});
  }
}

void FieldsReader::start() {
  values_ = row_type_ ? context_.batch.make_members(members_.size()) : context_.batch.add_null_row();
  for (Member& member : members_) member.is_seen = false;
  next_ = 0;
  text_.clear();
}

void FieldsReader::content(const Atom& atom) {
  if (text_.empty() && is_white_space(atom)) return;
  if (!row_type_ || !context_.read_foreign_value) throw unexpected_text(to_string(atom));
  append_text(text_, atom);
}

ElementReader& FieldsReader::enter_child(const Name& name) {
  const bool is_expected = next_ < members_.size() && members_[next_].name_id == name.id();
  Member& member = is_expected ? members_[next_] : member_named(name);
  if (member.is_seen) throw unexpected_element(name, "the row has it already");
  member.is_seen = true;
  current_ = &member;
  next_ = static_cast<std::size_t>(current_ - members_.data()) + 1;
  return *member.reader;
}

FieldsReader::Member& FieldsReader::member_named(const Name& name) {
  // The usual reason for a miss is that a null has no element, so the search starts at the expected member.
  const auto search = [&](const auto& matches) {
    const auto expected = members_.begin() + static_cast<std::ptrdiff_t>(next_);
    const auto later = std::find_if(expected, members_.end(), matches);
    return later != members_.end() ? later : std::ranges::find_if(members_, matches);
  };
  if (next_ < members_.size() && members_[next_].name_id) {
    const auto known = search([&](const Member& member) { return member.name_id == name.id(); });
    if (known != members_.end()) return *known;
  }
  if (!is_in_target_namespace(name, context_.options))
    throw unexpected_element(name, "it is of another namespace");
  const std::string wanted = identifier_of_element(name.local_name());
  const auto found = search([&](const Member& member) { return member.identifier == wanted; });
  if (found == members_.end()) {
    std::vector<std::string> names(members_.size());
    std::ranges::transform(members_, names.begin(), &Member::identifier);
    throw unexpected_element(name, fmt::format("there is no such {}{}", row_type_ ? "field" : "column",
                                               did_you_mean(wanted, names)));
  }
  found->name_id = name.id();
  return *found;
}

void FieldsReader::leave_child(const Value& value) {
  values_[current_->index] = value;
  current_ = nullptr;
}

void FieldsReader::read_leaf_child(const Name& name, const Atom& atom) {
  ElementReader& reader = enter_child(name);
  reader.read_leaf(atom, values_[current_->index]);
  current_ = nullptr;
}

Value FieldsReader::finish() {
  if (!text_.empty()) {
    const std::optional<Value> value =
        next_ == 0 ? context_.read_foreign_value(text_, *row_type_, context_.batch) : std::nullopt;
    if (!value) throw unexpected_text(text_);
    return kept(*value, context_.batch);
  }
  for (Member& member : members_) {
    if (!member.is_required || !is_null(values_[member.index])) continue;
    current_ = &member;
    throw Error("a NOT NULL column has no value", sqlstate::null_not_allowed);
  }
  return members_of(values_);
}

bool is_in_target_namespace(const Name& name, const MappingOptions& options) {
  return name.namespace_uri().empty() || name.namespace_uri() == options.target_namespace;
}

bool is_markup_attribute(const Attribute& attribute) {
  return attribute.name->is_declaration() || attribute.name->namespace_uri() == namespaces::xsi;
}

Error unexpected_element(const Name& name, std::string_view reason) {
  return Error(fmt::format("the element {} is not expected here: {}", quote_name(name.qualified()), reason),
               sqlstate::invalid_xml_document);
}

Error unexpected_attribute(const Attribute& attribute) {
  return Error(fmt::format("the attribute {} is not expected here", quote_name(attribute.name->qualified())),
               sqlstate::invalid_xml_document);
}

Error unexpected_text(std::string_view text) {
  return Error(fmt::format("the text {} stands where only elements may", quote_value(trim(text))),
               sqlstate::invalid_xml_document);
}

}  // namespace sqlxml
