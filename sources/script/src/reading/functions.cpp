// Evaluates the functions and casts that dumps use to write constants, such as TO_DATE, CHR and UNHEX.

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/bytes.hpp"
#include "base/internal/calendar.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/microsoft_values.hpp"
#include "base/internal/unicode.hpp"
#include "mapping/internal/interval.hpp"
#include "sources/internal/stored_values.hpp"
#include "sources/internal/type_rules.hpp"
#include "sources/script/src/reading/statements.hpp"
#include "sqlxml/mapping/character_set.hpp"
#include "xml/internal/lexical.hpp"

namespace sqlxml::script {
namespace {

using Arguments = std::vector<Literal>;
using Result = std::optional<Literal>;

Literal text_literal(std::string text) { return {Literal::Kind::text, std::move(text)}; }

template <class Scalar>
Literal formatted_literal(const Scalar& value) {
  std::array<char, 2 * max_lexical_bytes> buffer{};
  return text_literal({buffer.data(), write_lexical(buffer.data(), value)});
}

bool is_null_literal(const Literal& literal) { return literal.kind == Literal::Kind::null; }

Result concatenated(const Dialect& dialect, std::string_view name, const Arguments& arguments) {
  const bool skips_nulls =
      dialect.empty_string_is_null ||
      (name == "CONCAT" && dialect.id != SqlDialect::mysql && dialect.id != SqlDialect::db2);
  if (!skips_nulls && std::ranges::any_of(arguments, is_null_literal)) return Literal{};
  Literal result{!arguments.empty() && arguments[0].kind == Literal::Kind::bytes ? Literal::Kind::bytes
                                                                                 : Literal::Kind::text};
  for (const Literal& argument : arguments) result.text += argument.text;
  return result;
}

Result characters(const Dialect& dialect, std::string_view name, const Arguments& arguments) {
  std::string text;
  for (const Literal& argument : arguments) {
    const std::optional<std::uint32_t> code = parse_integer<std::uint32_t>(argument.text);
    if (!code) return std::nullopt;
    if (dialect.id == SqlDialect::sql_server && name == "CHAR" && *code <= 0xFF) {
      text += to_unicode(as_octets(std::string(1, static_cast<char>(*code))), "windows-1252");
    } else if (dialect.id == SqlDialect::mysql ||
               (dialect.id == SqlDialect::oracle && name == "CHR" && *code > 0xFF)) {
      // In these dialects the number gives the character's bytes, rather than its code point.
      for (unsigned shift = 32; shift > 0; shift -= 8) {
        if (shift == 8 || (*code >> (shift - 8)) != 0) text += static_cast<char>(*code >> (shift - 8));
      }
    } else if (is_scalar_value(*code)) {
      append_utf8(text, *code);
    } else {
      return std::nullopt;
    }
  }
  return text_literal(text);
}

Result replaced(const Arguments& arguments) {
  std::string text = arguments[0].text;
  const std::string& from = arguments[1].text;
  const std::string& to = arguments[2].text;
  std::string result;
  std::size_t done = 0;
  std::size_t at = from.empty() ? std::string::npos : text.find(from);
  while (at != std::string::npos) {
    result.append(text, done, at - done).append(to);
    if (result.size() > std::max(max_made_up_length, text.size() + to.size()))
      throw Error(fmt::format("REPLACE would make a text of over {} bytes", max_made_up_length));
    done = at + from.size();
    at = text.find(from, done);
  }
  return text_literal(result.append(text, done));
}

Result decoded_bytes(std::string_view text, BinaryEncoding encoding) {
  Literal bytes{Literal::Kind::bytes};
  return append_decoded(bytes.text, text, encoding) ? Result(bytes) : std::nullopt;
}

Result moment_of(const Model& model, const Arguments& arguments) {
  const std::optional<Timestamp> moment =
      arguments.size() == 1 ? parse_loose_timestamp(arguments[0].text, model.date_order)
                            : parse_formatted_timestamp(arguments[0].text, arguments[1].text);
  return moment ? Result(formatted_literal(*moment)) : std::nullopt;
}

Result interval_of(std::string_view text, IntervalType type) {
  const std::optional<Interval> interval =
      text.find('P') <= 1 ? parse_duration(text) : parse_sql_interval(text, type);
  return interval ? Result(formatted_literal(*interval)) : std::nullopt;
}

/// The literal for nextval(name). A sequence is known by its bare name in upper case, so 'public.my_seq' is
/// MY_SEQ.
Literal next_value_of(std::string name) {
  std::erase(name, '"');
  return {Literal::Kind::next_value, to_upper(name.substr(name.rfind('.') + 1))};
}

Result call_with_one(const Dialect& dialect, std::string_view name, Literal argument) {
  if (is_one_of(name,
                "TO_CLOB TO_NCLOB TO_BLOB TO_NCHAR TO_CHAR XMLTYPE CREATEXML CLOB BLOB DATE TIME TIMESTAMP"))
    return argument;
  if (is_one_of(name, "TO_NUMBER DECIMAL DECFLOAT")) return Literal{Literal::Kind::number, argument.text};
  if (is_one_of(name, "HEXTORAW UNHEX")) return decoded_bytes(argument.text, BinaryEncoding::hex);
  if (name == "FROM_BASE64") return decoded_bytes(argument.text, BinaryEncoding::base64);
  if (name == "NEXTVAL") return next_value_of(argument.text);
  if (name == "TO_YMINTERVAL") return interval_of(argument.text, {IntervalField::year, IntervalField::month});
  if (name == "TO_DSINTERVAL") return interval_of(argument.text, {IntervalField::day, IntervalField::second});
  if (name != "UNISTR") return std::nullopt;
  if (dialect.id != SqlDialect::sqlite)
    return unescape_unicode(argument.text) ? Result(argument) : std::nullopt;
  Literal result{Literal::Kind::text};
  unescape_postgres(argument.text, result.text);
  return result;
}

/// Decodes a date from SQL Server's storage format, in which old versions of its tools write dates into
/// scripts.
std::optional<Timestamp> stored_moment(std::string_view bytes, std::string_view type) {
  const auto big_endian = [](std::string_view part) {
    std::int64_t number = 0;
    for (const char c : part) number = number * 256 + octet(c);
    return number;
  };
  DatetimeTicks ticks;
  if (type == "DATE" && (bytes.size() == 3 || bytes.size() == 4)) {
    ticks.day = first_sql_day - DatetimeTicks::epoch_day + load_little_endian<std::int64_t>(bytes.data(), 3);
  } else if (type == "DATETIME" && bytes.size() == 8) {
    ticks = {static_cast<std::int32_t>(big_endian(bytes.substr(0, 4))), big_endian(bytes.substr(4))};
  } else if (type == "SMALLDATETIME" && bytes.size() == 4) {
    ticks = {big_endian(bytes.substr(0, 2)), big_endian(bytes.substr(2)) * 60 * DatetimeTicks::per_second};
  } else {
    return std::nullopt;
  }
  std::optional<Timestamp> moment = ticks.moment();
  if (moment) moment->time.fraction_digits = 0;
  return moment;
}

void cast_to_moment(Context context, Literal& literal, const DeclaredType& type, int style) {
  std::optional<Timestamp> moment;
  if (literal.kind == Literal::Kind::bytes) {
    moment = stored_moment(literal.text, TypeDeclaration::parse(type.declaration).name);
    if (!moment) context.in.fail("these bytes cannot be read as " + type.declaration);
  } else {
    const bool is_day_first = style % 100 >= 3 && style % 100 <= 5;
    moment =
        parse_loose_timestamp(literal.text, is_day_first ? DateOrder::day_first : context.model.date_order);
  }
  if (moment)
    literal =
        type.type.underlying().is<DateType>() ? formatted_literal(moment->date) : formatted_literal(*moment);
}

}  // namespace

std::optional<Literal> call_function(Context context, std::string_view name,
                                     std::vector<Literal>& arguments) {
  const Dialect& dialect = context.in.dialect();
  for (Literal& argument : arguments) decode_literal(context.in, argument);
  if (name == "||" || name == "CONCAT") return concatenated(dialect, name, arguments);
  if (arguments.empty()) {
    if (name == "EMPTY_BLOB") return Literal{Literal::Kind::bytes};
    // EMPTY_CLOB() is not given the kind `text`, because Oracle's rules would turn empty text into a null.
    return name == "EMPTY_CLOB" ? Result(Literal{Literal::Kind::bits}) : std::nullopt;
  }
  const bool is_constant = std::ranges::none_of(arguments, [](const Literal& argument) {
    return argument.kind == Literal::Kind::next_value || argument.kind == Literal::Kind::use_default ||
           argument.kind == Literal::Kind::list;
  });
  if (!is_constant) return std::nullopt;
  const bool is_date_function =
      is_one_of(name, "TO_DATE TO_TIMESTAMP TO_TIMESTAMP_TZ STR_TO_DATE TIMESTAMP_FORMAT DATETIME");
  if (is_null_literal(arguments[0]) && (is_date_function || call_with_one(dialect, name, arguments[0])))
    return Literal{};
  if (is_date_function) return moment_of(context.model, arguments);
  if (is_one_of(name, "CHR NCHR CHAR NCHAR")) return characters(dialect, name, arguments);
  if (name == "REPLACE" && arguments.size() == 3)
    return is_null_literal(arguments[0]) ? Literal{} : replaced(arguments);
  if (name == "DECODE" && arguments.size() == 2 && is_one_of_in_any_case(arguments[1].text, "HEX BASE64")) {
    return decoded_bytes(arguments[0].text,
                         to_upper(arguments[1].text) == "HEX" ? BinaryEncoding::hex : BinaryEncoding::base64);
  }
  return arguments.size() == 1 ? call_with_one(dialect, name, std::move(arguments[0])) : std::nullopt;
}

void cast_literal(Context context, Literal& literal, const DeclaredType& type, int style) {
  const bool is_bytes = literal.kind == Literal::Kind::bytes;
  if (!is_bytes && literal.kind != Literal::Kind::text && literal.kind != Literal::Kind::raw_text) return;
  const SqlType& target = type.type.underlying();
  if (target.is<DateType, TimestampType>()) {
    cast_to_moment(context, literal, type, style);
  } else if (target.is<CharacterType>() && is_bytes) {
    const bool is_wide = to_upper(type.declaration).starts_with('N') && context.in.is(SqlDialect::sql_server);
    literal = is_wide ? text_literal(to_unicode(as_octets(literal.text), "UTF-16LE"))
                      : Literal{Literal::Kind::raw_text, literal.text};
  } else if (target.is<BinaryType>() && !is_bytes && style != 0) {
    const Result bytes = decoded_bytes(
        std::string_view(literal.text).substr(literal.text.starts_with("0x") ? 2 : 0), BinaryEncoding::hex);
    if (!bytes) context.in.fail("expected hex digits");
    literal = *bytes;
  }
}

}  // namespace sqlxml::script
