#include <algorithm>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/number_text.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/type_facts.hpp"

namespace sqlxml {
namespace {

constexpr int max_type_depth = 64;

bool is_word_character(char c) { return is_letter(c) || is_digit(c) || c == '_' || octet(c) >= 0x80; }

/// Reads the data types of ISO 9075-2, 6.1, and the few others that the mapping keeps.
/// `standard_words` in sources/dialects/src/other_types.cpp lists the first word of each but ROW.
class TypeParser {
 public:
  explicit TypeParser(std::string_view sql) : sql_(sql), rest_(sql) {}

  SqlType whole_type() {
    SqlType result = type(0);
    if (!trim_left(rest_).empty()) fail("its end");
    return result;
  }

 private:
  SqlType type(int depth) {
    if (depth > max_type_depth) fail(fmt::format("nesting of at most {} levels", max_type_depth));
    SqlType result = keywords({"ROW"}) ? row(depth) : predefined();
    for (; depth <= max_type_depth; ++depth) {
      if (keywords({"MULTISET"})) {
        result = CollectionType{CollectionType::Kind::multiset, result};
      } else if (keywords({"ARRAY"})) {
        result = CollectionType{CollectionType::Kind::array, result, bracketed<std::uint64_t>('[', ']')};
      } else {
        return result;
      }
    }
    fail(fmt::format("nesting of at most {} levels", max_type_depth));
  }

  SqlType predefined() {
    for (const auto family : {&TypeParser::string_type, &TypeParser::number_type, &TypeParser::datetime_type,
                              &TypeParser::other_type}) {
      if (std::optional<SqlType> result = (this->*family)()) return *result;
    }
    fail("a type such as INTEGER, VARCHAR(20), DECIMAL(10,2), TIMESTAMP(3) or BLOB");
  }

  std::optional<SqlType> string_type() {
    if (keywords({"CLOB", "NCLOB", "TEXT"})) return character(StringForm::large);
    if (keywords({"VARCHAR", "NVARCHAR"})) return character(StringForm::varying);
    if (keywords({"CHARACTER", "CHAR", "NCHAR", "NATIONAL CHARACTER", "NATIONAL CHAR"}))
      return character(form());
    if (keywords({"BLOB"})) return sized<BinaryType>(StringForm::large);
    if (keywords({"VARBINARY"})) return sized<BinaryType>(StringForm::varying);
    if (keywords({"BINARY"})) return sized<BinaryType>(form());
    if (keywords({"VARBIT", "BIT VARYING"})) return sized<BitStringType>(StringForm::varying);
    if (keywords({"BIT"})) return sized<BitStringType>(StringForm::fixed);
    return std::nullopt;
  }

  std::optional<SqlType> number_type() {
    using Integer = IntegerType::Keyword;
    using Float = FloatType::Keyword;
    if (keywords({"NUMERIC"})) return decimal(DecimalType::Keyword::numeric);
    if (keywords({"DECIMAL", "DEC"})) return decimal(DecimalType::Keyword::decimal);
    if (keywords({"TINYINT"})) return IntegerType{Integer::tinyint, 8, keywords({"UNSIGNED"})};
    if (keywords({"SMALLINT"})) return IntegerType{Integer::smallint, 16, keywords({"UNSIGNED"})};
    if (keywords({"MEDIUMINT"})) return IntegerType{Integer::mediumint, 24, keywords({"UNSIGNED"})};
    if (keywords({"INTEGER", "INT"})) return IntegerType{Integer::integer, 32, keywords({"UNSIGNED"})};
    if (keywords({"BIGINT"})) return IntegerType{Integer::bigint, 64, keywords({"UNSIGNED"})};
    if (keywords({"REAL"})) return FloatType{Float::real, single_precision_bits};
    if (keywords({"DOUBLE PRECISION", "DOUBLE"})) return FloatType{};
    if (keywords({"FLOAT"})) return FloatType{Float::float_n, precision().value_or(double_precision_bits)};
    return std::nullopt;
  }

  std::optional<SqlType> datetime_type() {
    if (keywords({"DATE"})) return DateType{};
    if (keywords({"TIME"})) return TimeType{precision().value_or(0), with_zone()};
    if (keywords({"TIMESTAMP"})) return TimestampType{precision().value_or(6), with_zone()};
    if (!keywords({"INTERVAL"})) return std::nullopt;
    if (const std::optional<int> fraction_digits = precision()) return DurationType{*fraction_digits};
    return trim(rest_).empty() ? SqlType(DurationType{}) : interval();
  }

  std::optional<SqlType> other_type() {
    if (keywords({"BOOLEAN"})) return BooleanType{};
    if (keywords({"XML"})) return XmlType{};
    if (keywords({"UUID"})) return UuidType{};
    if (keywords({"GEOMETRY"})) return SpatialType{SpatialKind::geometry};
    if (keywords({"GEOGRAPHY"})) return SpatialType{SpatialKind::geography};
    if (keywords({"HIERARCHYID"})) return HierarchyIdType{};
    if (keywords({"JSON"}))
      return NamedType{NamedType::Kind::native, {.local = "json"}, CharacterType{StringForm::large}};
    if (!keywords({"ENUM"})) return std::nullopt;
    EnumType result;
    list([&] { result.labels.push_back(quoted('\'')); });
    return result;
  }

  StringForm form() {
    if (keywords({"LARGE OBJECT"})) return StringForm::large;
    return keywords({"VARYING"}) ? StringForm::varying : StringForm::fixed;
  }

  template <class StringType>
  StringType sized(StringForm string_form) {
    StringType result{.form = string_form};
    if (string_form == StringForm::fixed) result.length = 1;
    if (!symbol('(')) return result;
    auto length = number<std::uint64_t>();
    for (unsigned shift = 10; const std::string_view multiplier : {"K", "M", "G"}) {
      if (keywords({multiplier})) length = length > UINT64_MAX >> shift ? UINT64_MAX : length << shift;
      shift += 10;
    }
    keywords({"CHARACTERS", "OCTETS"});  // A limit in octets bounds the characters too.
    expect(')');
    result.length = length;
    return result;
  }

  CharacterType character(StringForm string_form) {
    auto result = sized<CharacterType>(string_form);
    if (keywords({"CHARACTER SET"})) result.character_set = name();
    if (keywords({"COLLATE"})) result.collation = name();
    return result;
  }

  DecimalType decimal(DecimalType::Keyword keyword) {
    DecimalType result{.keyword = keyword};
    if (!symbol('(')) return result;
    result.precision = number<int>();
    if (symbol(',')) result.scale = number<int>();
    expect(')');
    return result;
  }

  bool with_zone() { return !keywords({"WITHOUT TIME ZONE"}) && keywords({"WITH TIME ZONE"}); }

  IntervalType interval() {
    IntervalType result;
    std::optional<int> fraction_digits;
    result.first = result.last = interval_field();
    if (symbol('(')) {
      result.leading_digits = number<int>();
      if (result.first == IntervalField::second && symbol(',')) fraction_digits = number<int>();
      expect(')');
    }
    if (keywords({"TO"})) {
      result.last = interval_field();
      if (result.last == result.first) fail("a smaller field after TO");
      fraction_digits = precision();
    }
    result.fraction_digits = fraction_digits.value_or(result.last == IntervalField::second ? 6 : 0);
    return result;
  }

  IntervalField interval_field() {
    for (std::size_t i = 0; i < interval_field_names.size(); ++i) {
      if (keywords({interval_field_names[i]})) return static_cast<IntervalField>(i);
    }
    fail("YEAR, MONTH, DAY, HOUR, MINUTE or SECOND");
  }

  SqlType row(int depth) {
    RowType result;
    list([&] { result.fields.push_back({name(), type(depth + 1)}); });
    return result;
  }

  template <class ReadItem>
  void list(ReadItem read_item) {
    expect('(');
    if (symbol(')')) return;
    do {
      read_item();
    } while (symbol(','));
    expect(')');
  }

  /// Takes the first of `phrases` that comes next.
  bool keywords(std::initializer_list<std::string_view> phrases) {
    return std::ranges::any_of(phrases, [&](std::string_view phrase) {
      std::string_view rest = rest_;
      for (; !phrase.empty(); take(phrase, ' ')) {
        rest = trim_left(rest);
        if (!equal_ignoring_case(take_while(rest, is_word_character), take_while(phrase, is_word_character)))
          return false;
      }
      rest_ = rest;
      return true;
    });
  }

  bool symbol(char c) {
    rest_ = trim_left(rest_);
    return take(rest_, c);
  }

  void expect(char c) {
    if (!symbol(c)) fail(enclose({&c, 1}, '"'));
  }

  template <class Number>
  Number number() {
    rest_ = trim_left(rest_);
    std::string_view rest = rest_;
    const auto result =
        parse_integer<Number>(take_while(rest, [](char c) { return is_digit(c) || c == '-'; }));
    if (!result) fail("a number");
    rest_ = rest;
    return *result;
  }

  template <class Number>
  std::optional<Number> bracketed(char open, char close) {
    if (!symbol(open)) return std::nullopt;
    const auto result = number<Number>();
    expect(close);
    return result;
  }

  std::optional<int> precision() { return bracketed<int>('(', ')'); }

  std::string name() {
    rest_ = trim_left(rest_);
    if (rest_.starts_with('"')) return quoted('"');
    const std::string_view word = take_while(rest_, [](char c) { return is_word_character(c) || c == '-'; });
    if (word.empty()) fail("a name");
    return std::string(word);
  }

  std::string quoted(char mark) {
    expect(mark);
    for (std::string text;; text += mark) {
      text += take_while(rest_, [&](char c) { return c != mark; });
      expect(mark);
      if (!take(rest_, mark)) return text;
    }
  }

  [[noreturn]] void fail(std::string_view expected) const {
    const std::string_view rest = trim_left(rest_);
    throw Error(fmt::format("cannot read the type {}: expected {} at character {}", quote_value(sql_),
                            expected, sql_.size() - rest.size() + 1),
                sqlstate::syntax_or_access_error);
  }

  std::string_view sql_;
  std::string_view rest_;
};

}  // namespace

SqlType SqlType::parse(std::string_view sql) { return TypeParser(sql).whole_type(); }

}  // namespace sqlxml
