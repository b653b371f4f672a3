#include "tests/schema/random/random_type.hpp"

#include <algorithm>
#include <array>
#include <span>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "tests/support/tsv.hpp"

namespace sqlxml::test {
namespace {

enum class Facets { lengths, bounds, bounds_and_digits, none };

struct Family {
  std::string_view base;
  Facets facets;
  std::string_view ascending;  ///< Valid values, with bars between them.
  std::string_view synonyms;   ///< Other ways to write some of those.
  std::string_view others;     ///< Odd values, valid or not.
};

constexpr std::string_view odd_numbers =
    "|-|+|1e2|0x1|1 2|--1|1.5|2147483648|-2147483649|9223372036854775808|256|-1|1,0|٣|12.345|0.001|"
    "99999999999999999999999999999999999999999|0.0000000000000000000001|1.|.5|100.00";
constexpr std::string_view odd_floats = "|INF|-INF|+INF|inf|1e|e1|1e400|1e-400|1.5E+2|1.e1|.5|1 2|0x1p3|-0";
constexpr std::string_view odd_strings = "| |a  b| a|a\tb|a\nb|é|取扱|1a|a:b|a-b|A.b|abcdefghijklmnop";

constexpr auto families = std::to_array<Family>({
    {"string", Facets::lengths, "a|ab|abc|a b|xyz12", "", odd_strings},
    {"normalizedString", Facets::lengths, "a|ab|a b|xyz12", "a\tb", odd_strings},
    {"token", Facets::lengths, "a|ab|a b|xyz12", " a|a \n b", odd_strings},
    {"NCName", Facets::lengths, "a|ab|x_1", " ab ", odd_strings},
    {"Name", Facets::lengths, "a|a:b|x_1", " a ", odd_strings},
    {"NMTOKEN", Facets::lengths, "a|1a|x-1", " 1a", odd_strings},
    {"language", Facets::lengths, "en|en-GB|de", " en", odd_strings},
    {"anyURI", Facets::lengths, "a|urn:x|a/b?c", " a", "|%zz|a b|#a#b|é|:"},
    {"QName", Facets::none, "xsi:a|xsi:b", " xsi:a ", "|a|q:a|a:b:c|:a|1"},
    {"boolean", Facets::none, "false|true", "0|1| true", "|TRUE|2|yes|00"},
    {"decimal", Facets::bounds_and_digits, "-10.5|-1|0|0.25|1|12.5|100", "-0|+1|1.0|01|12.50| 0.250",
     odd_numbers},
    {"integer", Facets::bounds_and_digits, "-20|-1|0|1|7|100|12345678901234567890123", "-0|+1|007",
     odd_numbers},
    {"long", Facets::bounds, "-9223372036854775808|-1|0|7|9223372036854775807", "+7| 0", odd_numbers},
    {"int", Facets::bounds_and_digits, "-2147483648|-5|0|1|42|2147483647", "+42|042|-0", odd_numbers},
    {"unsignedByte", Facets::bounds, "0|1|9|255", "09|+1", odd_numbers},
    {"positiveInteger", Facets::bounds, "1|2|30", "+2|01", odd_numbers},
    {"double", Facets::bounds, "-1E10|-1.5|0|0.5|2|1E300", "2.0|5e-1|20E-1", odd_floats},
    {"float", Facets::bounds, "-1E10|-1.5|0|0.5|2|1E30", "2.0|5e-1", odd_floats},
    {"date", Facets::bounds, "0001-01-01|1999-12-31|2000-02-29|2024-06-15|9999-12-31", " 2000-02-29",
     "|2001-02-29|2000-13-01|0000-01-01|2000-1-1|10000-01-01|-0001-01-01|2010-01-01Z|2010-01-01+14:00|"
     "2010-01-01+14:01|2010-01-01T00:00:00"},
    {"time", Facets::bounds, "00:00:00|09:30:00|12:00:00.5|23:59:59", "12:00:00.500|09:30:00.0",
     "|24:00:01|12:60:00|12:00|12:00:00.|12:00:00Z|12:00:00-00:00|12:00:00+15:00|12:00:00.1234567890123"},
    {"dateTime", Facets::bounds, "1999-12-31T23:30:00Z|2000-01-01T00:00:00Z|2000-01-01T12:00:00.25Z",
     "2000-01-01T00:30:00+01:00|1999-12-31T19:00:00-05:00|2000-01-01T12:00:00.250+00:00",
     "|2000-01-01|2000-01-01 00:00:00|2010-01-01T00:00:00|2000-02-30T00:00:00|2010-01-01T24:00:00|"
     "2010-01-01T00:00:00.123456|2010-01-01T00:00:00z"},
    {"gYear", Facets::bounds, "1999|2000|2024", " 2000", "|99|0000|-0044|12000|2010Z"},
    {"gYearMonth", Facets::bounds, "1999-12|2000-01", "", "|2000-13|2000|2010-05+02:00"},
    {"gMonthDay", Facets::bounds, "--02-29|--12-25", "", "|--02-30|-12-25|--06-01Z"},
    {"gDay", Facets::bounds, "---01|---31", "", "|---32|--01|---15Z"},
    {"duration", Facets::bounds, "PT1S|PT1H|P2D|P1Y", "", "|P|PT|P1S|1Y|-P1D|P1Y2M3DT4H5M6S|P-1D"},
    {"hexBinary", Facets::lengths, "00|0A1B|FFFFFF", " 00", "|0|0G|00 00|a1b2"},
    {"base64Binary", Facets::lengths, "AA==|AAE=|AAEC", " AAEC ", "|A|AA=|AB==|AA EC|AAECAAEC|===="},
});

std::vector<std::string> pieces_of(std::string_view list) {
  return list.empty() ? std::vector<std::string>() : split(list, '|');
}

std::string facet(std::string_view name, const auto& value) {
  return fmt::format("<xs:{} value='{}'/>", name, value);
}

/// A pattern that matches `value`, and some texts like it.
std::string pattern_for(std::string_view value, Choices& choices) {
  std::string pattern;
  for (const char c : value) {
    const std::string itself = contains("+-.?", {&c, 1}) ? std::string{'\\', c} : std::string{c};
    std::string term = is_digit(c) ? choices.among({R"(\d)", "[0-9]", R"(\p{Nd})", itself})
                                   : choices.among({itself, ".", R"([^0-9])", "(" + itself + "|%)"});
    pattern += term + (choices.one_in(5) ? choices.among({"?", "+", "{1,2}", "{0,3}"}) : "");
  }
  return pattern + choices.among({"", "", "Z?", ".*", "|a"});
}

std::string random_facets(const Family& family, std::span<const std::string> ascending, std::size_t usual,
                          Choices& choices) {
  const std::string& value = ascending[usual];
  std::string facets;
  if (family.facets == Facets::lengths) {
    std::size_t length = value.size();
    if (family.base.ends_with("Binary")) length = usual + 1;
    if (choices.one_in(4)) {
      facets += facet("length", length);
    } else {
      if (choices.one_in(2)) facets += facet("minLength", length - choices.below(2));
      if (choices.one_in(2)) facets += facet("maxLength", length + choices.below(2));
    }
  } else if (family.facets != Facets::none) {
    const std::size_t low = choices.below(usual + 1);
    const std::size_t high = usual + choices.below(ascending.size() - usual);
    const auto bound = [&](std::string_view side, std::size_t index) {
      const bool is_exclusive = index != usual && choices.one_in(2);
      return facet(fmt::format("{}{}clusive", side, is_exclusive ? "Ex" : "In"), ascending[index]);
    };
    if (choices.one_in(2)) facets += bound("min", low);
    if (choices.one_in(2)) facets += bound("max", high);
  }
  if (family.facets == Facets::bounds_and_digits && facets.empty()) {
    facets += facet("totalDigits", value.size() + 1);
    if (family.base == "decimal") facets += facet("fractionDigits", 2);
  }
  return facets;
}

RandomType random_restriction(Choices& choices) {
  const Family& family = choices.among(families);
  const std::vector<std::string> ascending = pieces_of(family.ascending);
  const std::size_t usual = choices.below(ascending.size());
  RandomType type{.usual_value = ascending[usual], .values = ascending};
  for (const std::string_view more : {family.synonyms, family.others})
    std::ranges::copy(pieces_of(more), std::back_inserter(type.values));

  std::string facets;
  if (family.base != "boolean" && choices.one_in(5)) {
    facets = facet("enumeration", type.usual_value) + facet("enumeration", choices.among(ascending));
  } else if (!choices.one_in(4)) {
    facets = random_facets(family, ascending, usual, choices);
  }
  if (family.base != "QName" && choices.one_in(6))
    facets += facet("pattern", pattern_for(choices.one_in(2) ? type.usual_value : "+1", choices) + "|" +
                                   pattern_for(type.usual_value, choices));
  type.definition = fmt::format("<xs:restriction base='xs:{}'>{}</xs:restriction>", family.base, facets);
  if (family.base != "QName" && choices.one_in(3)) {
    type.definition = fmt::format("<xs:restriction><xs:simpleType>{}</xs:simpleType>{}</xs:restriction>",
                                  type.definition, facet("pattern", pattern_for(type.usual_value, choices)));
  }
  return type;
}

}  // namespace

RandomType random_type(Choices& choices) {
  RandomType type = random_restriction(choices);
  // Xerces collapses the white space of every union, and a list cannot have it in an item.
  if (contains(type.definition, "string") || contains(type.definition, "String") ||
      contains(type.usual_value, " "))
    return type;
  if (choices.one_in(8)) {
    type.definition = fmt::format(
        "<xs:restriction><xs:simpleType><xs:list><xs:simpleType>{}</xs:simpleType></xs:list></"
        "xs:simpleType>{}"
        "</xs:restriction>",
        type.definition, facet(choices.among({"length", "minLength", "maxLength"}), 2));
    for (std::string& value : type.values) value += " " + type.usual_value;
    type.values.push_back(type.usual_value);
    type.usual_value += " " + type.usual_value;
  } else if (choices.one_in(8)) {
    type.definition =
        fmt::format("<xs:union memberTypes='xs:{}'><xs:simpleType>{}</xs:simpleType></xs:union>",
                    choices.among({"int", "boolean", "date", "NCName"}), type.definition);
  }
  return type;
}

RandomType random_key_type(Choices& choices) {
  const Family& family = choices.among(families);
  RandomType type{
      fmt::format("<xs:restriction base='xs:{}'/>", family.base), {}, pieces_of(family.ascending)};
  type.usual_value = type.values.front();
  std::ranges::copy(pieces_of(family.synonyms), std::back_inserter(type.values));
  return type;
}

}  // namespace sqlxml::test
