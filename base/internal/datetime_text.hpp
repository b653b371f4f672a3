#pragma once

#include <optional>
#include <string_view>

#include "sqlxml/base/scalars.hpp"

// Dates and times in their XML Schema lexical forms.
namespace sqlxml {

char* write_lexical(char* out, const Date& date);
char* write_lexical(char* out, const Zone& zone);
char* write_lexical(char* out, const Time& time);
char* write_lexical(char* out, const Timestamp& timestamp);

/// Writes a decimal point and `digits` digits, or nothing if `digits` is 0. It may write past the end that it
/// returns, so `out` needs room for at least nine bytes.
char* write_fraction(char* out, std::uint64_t picoseconds, int digits);

/// Which written forms the parsers accept.
enum class DateTimeSyntax {
  xsd,  ///< Only those of XML Schema.
  sql,  ///< Also a space for the T, no seconds, no time at all, and a zone as +hh or +hhmm or after a space.
};

// These check only the syntax. Use `is_sql_date` and `is_valid` to check that the fields are in range.
std::optional<Date> parse_date(std::string_view text);
std::optional<Time> parse_time(std::string_view text, DateTimeSyntax syntax);
std::optional<Timestamp> parse_timestamp(std::string_view text, DateTimeSyntax syntax);

/// Converts the digits after a decimal point to picoseconds. Returns nullopt if there are none, or if the
/// fraction is finer than a picosecond.
std::optional<std::uint64_t> parse_fraction(std::string_view digits);

}  // namespace sqlxml
