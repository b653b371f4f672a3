#include "sources/document/src/value_profile.hpp"

#include <algorithm>

#include "base/internal/ascii.hpp"
#include "base/internal/binary_text.hpp"
#include "base/internal/bytes.hpp"
#include "base/internal/calendar.hpp"
#include "base/internal/datetime_text.hpp"
#include "base/internal/number_text.hpp"
#include "base/internal/numeral.hpp"
#include "mapping/internal/cast.hpp"
#include "mapping/internal/type_facts.hpp"
#include "sources/internal/type_inference.hpp"
#include "sqlxml/mapping/lexical_value.hpp"

namespace sqlxml::document {
namespace {

/// An index of PostgreSQL cannot hold a long key.
constexpr std::size_t max_key_bytes = 255;

/// An inferred decimal has at least this many digits, so that larger numbers can be appended later.
constexpr int usual_precision = 18;

/// The most that PostgreSQL keeps.
constexpr int max_inferred_fraction_digits = 6;

/// Throws if the text is no value of the type. The result may view `text`, `notation` or `scratch`.
Value read_value(const Notation& notation, std::string_view text, const SqlType& type, std::string& scratch) {
  if (notation.has_null_word && text == "NULL") return Null{};
  if (text.empty() && notation.default_text) text = *notation.default_text;
  const SqlType& base = type.underlying();
  if (base.is<BinaryType>() && notation.binary == Notation::Binary::raw) {
    if (const std::optional<Value> bytes = cast_scalar(as_octets(text), base, scratch)) return *bytes;
  }
  if (notation.is_sql && base.is<BooleanType, DateType, TimeType, TimestampType>()) {
    if (const std::optional<Value> value = cast_scalar(trim(text), base, scratch)) return *value;
  }
  const bool is_hex = notation.binary == Notation::Binary::hex;
  return from_lexical(text, type, scratch, {.binary = is_hex ? BinaryEncoding::hex : BinaryEncoding::base64});
}

/// XML Schema's totalDigits counts the digits that a value has, where SQL sets those of the scale aside.
bool is_within_total_digits(const SqlType& declared, std::string_view text) {
  const auto* type = declared.as<DecimalType>();
  const std::optional<Numeral> number = Numeral::parse(text);
  return type != nullptr && number && !number->is_zero() && number->needed_scale() <= type->scale &&
         number->order() + std::max<std::int64_t>(number->needed_scale(), 0) <= type->precision;
}

/// Whether a number would not come back from a float as it is, like most coordinates.
bool exceeds_single_precision(std::string_view text) {
  const std::optional<float> number = parse_float<float>(text);
  LexicalBuffer buffer;
  return !number ||
         Numeral::parse({buffer.data(), write_lexical(buffer.data(), *number)}) != Numeral::parse(text);
}

template <class Type>
SqlType with_room_for(Type type, const Time& time) {
  if (time.picoseconds % fraction_unit(type.fraction_digits) != 0)
    type.fraction_digits = fraction_digits_for(time.picoseconds);
  type.with_zone = type.with_zone || has_zone(time);
  return type;
}

}  // namespace

ForeignValueReader reader_of(const Notation& notation, const SqlType& type) {
  const SqlType& base = type.underlying();
  const bool is_needed = notation.has_null_word || notation.default_text ||
                         (notation.binary != Notation::Binary::base64 && base.is<BinaryType>()) ||
                         (notation.is_sql && base.is<BooleanType, DateType, TimeType, TimestampType>());
  if (!is_needed) return {};
  return [notation, scratch = std::string()](std::string_view text, const SqlType& own, RowBatch&) mutable {
    return std::optional(read_value(notation, text, own, scratch));
  };
}

void Uniqueness::observe(std::string_view text) {
  // An XSD may make one number of 1, +1 and 01.
  std::string_view digits = trim(text);
  take(digits, '+');
  const std::optional<std::int64_t> number = parse_integer<std::int64_t>(digits);
  if (is_ascending_) {
    is_ascending_ = number && number > last_;
    last_ = number;
  }
  if (!has_all_hashes_) return;
  if (hashes_left_ == 0 || text.empty() || text.size() > max_key_bytes) return give_up_hashes();
  --hashes_left_;
  hashes_.push_back(number ? static_cast<std::size_t>(*number) : std::hash<std::string_view>()(text));
}

void Uniqueness::give_up_hashes() {
  has_all_hashes_ = false;
  hashes_left_ += hashes_.size();
  hashes_ = {};
}

bool Uniqueness::is_unique() {
  if (is_ascending_ || !has_all_hashes_) return is_ascending_;
  std::ranges::sort(hashes_);
  return std::ranges::adjacent_find(hashes_) == hashes_.end();
}

void ValueProfile::declare(const SqlType& type, Notation notation) {
  declared_ = type;
  notation_ = std::move(notation);
}

bool ValueProfile::observe(const Atom& atom) {
  if (const auto* text = std::get_if<Text>(&atom)) return observe(text->view());
  const auto* binary = std::get_if<Binary>(&atom);
  if (binary == nullptr || binary->encoding != BinaryEncoding::base64 || declared_)
    return observe(std::string_view(to_string(atom)));
  ++count_;
  if (!settle(Kind::binary)) kind_ = Kind::text;
  return true;
}

/// Returns false if earlier values are of another kind. Times must also agree in their scale.
bool ValueProfile::settle(Kind kind, int scale) {
  if (kind_ == Kind::unknown) {
    kind_ = kind;
    scale_ = scale;
  }
  has_several_scales_ = has_several_scales_ || scale != scale_;
  scale_ = std::max(scale_, scale);
  return kind_ == kind && (kind == Kind::number || !has_several_scales_);
}

void ValueProfile::infer_from(std::string_view text) {
  constexpr std::size_t date_size = std::string_view("2024-02-29").size();
  constexpr std::size_t time_size = std::string_view("23:59:59").size();
  bool fits = false;
  if (text.size() >= date_size && text[4] == '-') {
    const std::optional<Date> date = parse_date(text.substr(0, date_size));
    fits = date && is_sql_date(*date) &&
           (text.size() == date_size
                ? settle(Kind::date)
                : text[date_size] == 'T' && infer_time(Kind::timestamp, text.substr(date_size + 1)));
  } else if (text.size() >= time_size && text[2] == ':') {
    fits = infer_time(Kind::time, text);
  } else {
    fits = text == "true" || text == "false" ? settle(Kind::boolean) : infer_number(text);
  }
  if (!fits) kind_ = Kind::text;
}

bool ValueProfile::infer_number(std::string_view text) {
  std::string_view rest = text;
  const bool is_negative = take(rest, '-');
  const std::string_view whole = take_digits(rest);
  const bool has_point = take(rest, '.');
  const std::string_view fraction = take_digits(rest);
  if (!rest.empty() || whole.empty() || has_point == fraction.empty() ||
      (whole.size() > 1 && whole[0] == '0') || whole.size() + fraction.size() > portable_decimal_digits)
    return false;
  if (is_negative && text.find_first_not_of("-0.") == std::string_view::npos) return false;
  whole_digits_ = std::max(whole_digits_, static_cast<int>(whole.size()));
  has_trailing_zero_ = has_trailing_zero_ || fraction.ends_with('0');
  if (whole.size() > usual_precision && !parse_integer<std::int64_t>(text)) exceeds_64_bits_ = true;
  return settle(Kind::number, static_cast<int>(fraction.size()));
}

/// A time with a zone stays text, since a database keeps neither `Z` nor, in PostgreSQL, an offset.
bool ValueProfile::infer_time(Kind kind, std::string_view text) {
  const std::optional<Time> time = parse_time(text, DateTimeSyntax::xsd);
  if (!time || !is_valid(*time) || has_zone(*time)) return false;
  const std::size_t point = text.find('.');
  const std::size_t digits = point == std::string_view::npos ? 0 : text.size() - point - 1;
  return digits <= max_inferred_fraction_digits && settle(kind, static_cast<int>(digits));
}

bool ValueProfile::observe_declared(std::string_view text) {
  const SqlType& type = *declared_;
  const auto* string = type.as<CharacterType>();
  if (string != nullptr && !text.empty() && admits(*string, text)) return true;
  if (const auto* real = type.as<FloatType>();
      real != nullptr && is_single_precision(*real) && exceeds_single_precision(trim(text)))
    declared_ = FloatType{};
  const bool has_lost_zone = declared_->is<TimeType, TimestampType>() && !note_zone(text);
  if (!has_lost_zone && is_readable_as(*declared_, text)) return true;
  const bool stays_a_number =
      declared_->is<IntegerType, DecimalType>() && is_readable_as(DecimalType{}, text);
  const bool is_expected = stays_a_number && is_within_total_digits(*declared_, trim(text));
  declared_ = stays_a_number ? SqlType(DecimalType{}) : CharacterType{};
  return is_expected;
}

bool ValueProfile::is_readable_as(const SqlType& type, std::string_view text) {
  try {
    read_value(notation_, text, type, scratch_);
    return true;
  } catch (const Error&) {
    return false;
  }
}

/// Gives a declared time the zone and the digits that `text` needs. Returns false if only some values have a
/// zone, since no type of SQL holds both.
bool ValueProfile::note_zone(std::string_view text) {
  if (text.empty() && notation_.default_text) text = *notation_.default_text;
  std::optional<Time> time;
  if (const auto* type = declared_->as<TimeType>()) {
    time = parse_time(trim(text), DateTimeSyntax::sql);
    if (time) declared_ = with_room_for(*type, *time);
  } else if (const std::optional<Timestamp> moment = parse_timestamp(trim(text), DateTimeSyntax::sql)) {
    time = moment->time;
    declared_ = with_room_for(*declared_->as<TimestampType>(), *time);
  }
  if (!time) return true;
  if (!has_zones_) has_zones_ = has_zone(*time);
  return has_zones_ == has_zone(*time);
}

void ValueProfile::merge(const ValueProfile& other) {
  if (count_ == 0 && !declared_) {
    *this = other;
    return;
  }
  if (other.count_ == 0) return;
  count_ += other.count_;
  uniqueness_.reset();
  if (mysql_declaration_ != other.mysql_declaration_) mysql_declaration_.clear();
  if (declared_ || other.declared_) {
    if (declared_ != other.declared_ || notation_ != other.notation_) declared_ = CharacterType{};
    return;
  }
  whole_digits_ = std::max(whole_digits_, other.whole_digits_);
  has_several_scales_ = has_several_scales_ || other.has_several_scales_;
  has_trailing_zero_ = has_trailing_zero_ || other.has_trailing_zero_;
  exceeds_64_bits_ = exceeds_64_bits_ || other.exceeds_64_bits_;
  if (!settle(other.kind_, other.scale_)) kind_ = Kind::text;
}

SqlType ValueProfile::type(bool keeps_scale) const {
  if (declared_) return *declared_;
  const CharacterType text{StringForm::large};
  switch (kind_) {
    case Kind::boolean: return BooleanType{};
    case Kind::date: return DateType{};
    case Kind::time: return TimeType{scale_};
    case Kind::timestamp: return TimestampType{scale_};
    case Kind::binary: return BinaryType{StringForm::large};
    case Kind::number: break;
    case Kind::unknown:
    case Kind::text: return text;
  }
  if (scale_ == 0) return exceeds_64_bits_ ? SqlType(text) : IntegerType{.bits = 64};
  if (!has_several_scales_)
    return DecimalType{.precision = std::max(usual_precision, whole_digits_ + scale_), .scale = scale_};
  return has_trailing_zero_ && !keeps_scale ? SqlType(text) : DecimalType{};
}

}  // namespace sqlxml::document
