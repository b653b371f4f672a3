#include "mapping/internal/element_writer.hpp"

#include "base/internal/ascii.hpp"
#include "base/internal/bytes.hpp"
#include "base/internal/number_text.hpp"
#include "base/internal/overloaded.hpp"
#include "base/internal/sqlstate.hpp"
#include "base/internal/transcoder.hpp"
#include "mapping/internal/cast.hpp"
#include "mapping/internal/clr_text.hpp"
#include "mapping/internal/element_names.hpp"
#include "mapping/internal/encoding_name.hpp"
#include "mapping/internal/interval.hpp"
#include "mapping/internal/text_repair.hpp"
#include "mapping/internal/type_facts.hpp"
#include "xml/internal/content_parser.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml {
namespace {

const Name& nil_name() {
  static const Name nil(namespaces::xsi, "xsi", "nil");
  return nil;
}

/// For a number, a date and the like: the value is one atom, which cannot hold a character that XML forbids.
template <class Type>
class AtomWriter final : public ElementWriter {
 public:
  AtomWriter(Plan plan, const Type& type) : ElementWriter(std::move(plan)), type_(type) {}

 private:
  // Flattened, so that the cast's result stays in registers on its way to the atom.
  [[gnu::flatten]] bool write_value(const Value& value, XmlHandler& out) override {
    const auto fitted = cast_to_type(value);
    if (!fitted) return false;
    write_fitted(out, *fitted);
    return true;
  }

  auto cast_to_type(const Value& value) {
    if constexpr (AnyOf<Type, DecimalType, DurationType>) {
      return cast(value, type_, scratch_);
    } else {
      return cast(value, type_);
    }
  }

  template <class Scalar>
  void write_fitted(XmlHandler& out, const Scalar& scalar) const {
    write_leaf(out, scalar);
  }

  void write_fitted(XmlHandler& out, const ExactNumber& number) const {
    if (const auto* decimal = std::get_if<Decimal>(&number)) {
      write_leaf(out, *decimal);
    } else {
      write_fitted(out, std::get<std::string_view>(number));
    }
  }

  [[gnu::noinline]] void write_fitted(XmlHandler& out, std::string_view text) const {
    write_leaf(out, Text(text));
  }

  /// The atom's width follows the type and not the value, since it decides the token in a binary format.
  void write_fitted(XmlHandler& out, Int128 number) const {
    const int signed_bits = type_.bits + (type_.is_unsigned ? 1 : 0);
    if (signed_bits <= 16) {
      write_leaf(out, static_cast<std::int16_t>(number));
    } else if (signed_bits <= 32) {
      write_leaf(out, static_cast<std::int32_t>(number));
    } else if (signed_bits <= 64) {
      write_leaf(out, static_cast<std::int64_t>(number));
    } else {
      write_leaf(out, static_cast<std::uint64_t>(number));
    }
  }

  void write_fitted(XmlHandler& out, double number) const {
    if (is_single_precision(type_)) {
      write_leaf(out, static_cast<float>(number));
    } else {
      write_leaf(out, number);
    }
  }

  void write_fitted(XmlHandler& out, Bytes bytes) const {
    write_leaf(out, Binary{bytes, context().options.binary});
  }

  void write_fitted(XmlHandler& out, const Interval& interval) {
    scratch_.resize(max_lexical_bytes);
    write_fitted(out, std::string_view(scratch_.data(), write_interval(scratch_.data(), interval, type_)));
  }

  Type type_;
  std::string scratch_;
};

/// For a type whose values are text, which must be checked for characters that XML forbids.
template <class Type>
class StringWriter final : public ElementWriter {
 public:
  StringWriter(Plan plan, Type type) : ElementWriter(std::move(plan)), type_(std::move(type)) {}

 private:
  [[gnu::flatten]] bool write_value(const Value& value, XmlHandler& out) override {
    const auto* text = std::get_if<std::string_view>(&value);
    if (text == nullptr || context().options.invalid_chars == InvalidChars::escape)
      return write_any(value, out);
    const Text plain = Text::plain_prefix_of(*text);
    if (plain.view().size() != text->size()) return write_any(value, out);
    if (!admits(type_, *text)) return false;
    write_leaf(out, plain);
    return true;
  }

  /// The slow path, for a value that is not plain text or may need repair.
  [[gnu::noinline]] bool write_any(const Value& value, XmlHandler& out) {
    const auto* bytes = std::get_if<Bytes>(&value);
    const std::optional<std::string_view> text = bytes != nullptr ? decode(*bytes) : text_of(value, scratch_);
    if (!text || !admits(type_, *text)) return false;

    const InvalidChars policy = context().options.invalid_chars;
    const std::optional<Text> clean = Text::if_valid(*text);
    const bool may_read_as_escape = policy == InvalidChars::escape && contains(*text, "_x");
    if (clean && !may_read_as_escape) {
      write_leaf(out, *clean);
      return true;
    }
    repair_text(repaired_, *text, policy);
    if (policy == InvalidChars::replace) ++context().losses.replaced;
    write_leaf(out, Text(repaired_));
    return true;
  }

  /// 4.10.1: bytes are text if the type says in which character set.
  std::optional<std::string_view> decode([[maybe_unused]] Bytes bytes) {
    if constexpr (std::is_same_v<Type, CharacterType>) {
      if (type_.character_set.empty()) return std::nullopt;
      if (!transcoder_) transcoder_ = std::make_unique<Transcoder>(encoding_name(type_.character_set));
      scratch_.clear();
      try {
        transcoder_->append_as_utf8(scratch_, as_chars(bytes));
        return scratch_;
      } catch (const Error&) {
        // Bytes that are not of the set do not fit the type, and are reported as any such value is.
      }
    }
    return std::nullopt;
  }

  Type type_;
  std::unique_ptr<Transcoder> transcoder_;
  std::string scratch_;
  std::string repaired_;
};

/// For a geometry or geography: the content is its WKT, and an attribute has its SRID.
class SpatialWriter final : public ElementWriter {
 public:
  SpatialWriter(Plan plan, SpatialType type) : ElementWriter(std::move(plan)), type_(type) {}

  bool list_names(std::vector<const Name*>& names) const override {
    names.push_back(&srid_);
    return ElementWriter::list_names(names);
  }

 private:
  bool write_value(const Value& value, XmlHandler& out) override {
    const auto* text = std::get_if<std::string_view>(&value);
    const std::optional<ShapeText> shape = text == nullptr ? std::nullopt : split_shape(*text, type_);
    if (!shape) return false;
    start(out, {{Attribute{&srid_, shape->srid}}});
    out.value(Text(shape->wkt));
    out.end_element();
    return true;
  }

  SpatialType type_;
  Name srid_{srid_attribute};
};

/// For an XML value, which is parsed and passed on as markup.
class XmlValueWriter final : public ElementWriter {
 public:
  explicit XmlValueWriter(Plan plan) : ElementWriter(std::move(plan)) {}

  bool list_names(std::vector<const Name*>& /*names*/) const override { return false; }

 private:
  bool write_value(const Value& value, XmlHandler& out) override {
    const std::optional<std::string_view> xml = text_of(value, scratch_);
    // Events cannot be taken back, so if a malformed value is to become a null, it is checked beforehand.
    if (!xml || (context().options.invalid_values == InvalidValues::null && !parser_.is_well_formed(*xml)))
      return false;
    start(out);
    try {
      parser_.parse(*xml, out);
    } catch (const Error& error) {
      // The fault may be the output's: a full disk, or a format that cannot hold the value.
      if (!error.diagnostic().position.file.empty() || parser_.is_well_formed(*xml)) throw;
      throw Error("the XML value is malformed (" +
                      to_string({error.diagnostic().message, {}, error.diagnostic().position}) +
                      "); use --column-type to make the column text, or --invalid-values null",
                  sqlstate::invalid_xml_content);
    }
    out.end_element();
    return true;
  }

  ContentParser parser_;
  std::string scratch_;
};

/// For a row type, with a writer for each field, or a collection, with one writer for all its items.
class MembersWriter final : public ElementWriter {
 public:
  MembersWriter(Plan plan, const RowType& type)
      : ElementWriter(std::move(plan)), min_count_(type.fields.size()), max_count_(min_count_) {
    for (const Field& field : type.fields) {
      plan_member(element_name(field.name, context().options), field.type, null_form_of(context().options));
    }
  }

  MembersWriter(Plan plan, const CollectionType& type)
      : ElementWriter(std::move(plan)), max_count_(type.max_elements.value_or(~std::uint64_t{0})) {
    plan_member(collection_element, type.element, NullForm::nil);
  }

  bool list_names(std::vector<const Name*>& names) const override {
    return ElementWriter::list_names(names) &&
           std::ranges::all_of(members_, [&](const auto& member) { return member->list_names(names); });
  }

 private:
  void plan_member(std::string_view xml_name, const SqlType& type, NullForm null_form) {
    WriteContext inside = context();
    ++inside.depth;
    members_.push_back(plan(xml_name, type, null_form, inside));
  }

  bool write_value(const Value& value, XmlHandler& out) override {
    const auto* members = std::get_if<Members>(&value);
    if (members == nullptr || members->count < min_count_ || members->count > max_count_) return false;
    start(out);
    for (std::size_t i = 0; i < members->count; ++i) {
      members_[std::min(i, members_.size() - 1)]->write(members->first[i], out);
    }
    if (members->count > 0) lines().start_inner_line(out, context());
    out.end_element();
    return true;
  }

  std::uint64_t min_count_ = 0;
  std::uint64_t max_count_;
  std::vector<std::unique_ptr<ElementWriter>> members_;
};

}  // namespace

void Lines::start_line(XmlHandler& out, std::size_t depth) const {
  static const std::string deepest = "\n" + std::string(128, ' ');
  static const Text line_feed("\n");
  out.value(indents_ ? Text(std::string_view(deepest).substr(0, 1 + 2 * depth)) : line_feed);
}

std::unique_ptr<ElementWriter> ElementWriter::plan(std::string_view xml_name, const SqlType& type,
                                                   NullForm null_form, const WriteContext& context) {
  return plan(Name(context.options.target_namespace, {}, xml_name), type, null_form, context);
}

std::unique_ptr<ElementWriter> ElementWriter::plan(const Name& name, const SqlType& type, NullForm null_form,
                                                   const WriteContext& context) {
  const Plan plan{name, type, null_form, context, Lines(context.options)};
  return std::visit<std::unique_ptr<ElementWriter>>(
      Overloaded{
          [&](const CharacterType& t) { return std::make_unique<StringWriter<CharacterType>>(plan, t); },
          [&](const BitStringType& t) { return std::make_unique<StringWriter<BitStringType>>(plan, t); },
          [&](const EnumType& t) { return std::make_unique<StringWriter<EnumType>>(plan, t); },
          [&](const HierarchyIdType& t) { return std::make_unique<StringWriter<HierarchyIdType>>(plan, t); },
          [&](const SpatialType& t) { return std::make_unique<SpatialWriter>(plan, t); },
          [&](const XmlType&) { return std::make_unique<XmlValueWriter>(plan); },
          [&](const RowType& t) { return std::make_unique<MembersWriter>(plan, t); },
          [&](const CollectionType& t) { return std::make_unique<MembersWriter>(plan, t); },
          [&](const NamedType& t) { return ElementWriter::plan(name, t.base, null_form, context); },
          [&]<AnyOf<BinaryType, DecimalType, IntegerType, FloatType, BooleanType, DateType, TimeType,
                    TimestampType, IntervalType, DurationType, UuidType>
                  Type>(const Type& t) { return std::make_unique<AtomWriter<Type>>(plan, t); },
      },
      type.variant());
}

bool ElementWriter::list_names(std::vector<const Name*>& names) const {
  names.push_back(&plan_.name);
  if (plan_.null_form == NullForm::nil) names.push_back(&nil_name());
  return true;
}

void ElementWriter::start(XmlHandler& out, std::span<const Attribute> attributes) const {
  plan_.lines.start_inner_line(out, plan_.context);
  out.start_element(plan_.name, attributes);
}

void ElementWriter::write_missing(const Value& value, XmlHandler& out) const {
  if (!is_null(value)) {
    if (context().options.invalid_values == InvalidValues::error) {
      throw misfit_error(value, plan_.type,
                         "; use --column-type to give the column another type, or --invalid-values null");
    }
    ++context().losses.nulled;
  }
  if (plan_.null_form == NullForm::forbidden) {
    throw Error("a NOT NULL column holds a null; use --invalid-values null", sqlstate::null_not_allowed);
  }
  if (plan_.null_form == NullForm::nil) {
    static const std::array<Attribute, 1> is_nil{{{&nil_name(), true}}};
    start(out, is_nil);
    out.end_element();
  }
}

}  // namespace sqlxml
