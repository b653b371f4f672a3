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

/// Writes a point and `digits` digits, or nothing for none. It needs room for at least nine bytes.
char* write_fraction(char* out, std::uint64_t picoseconds, int digits);

enum class Spelling {
  xsd,  ///< XML Schema's alone.
  sql,  ///< Also a space for the T, no seconds, no time at all, and a zone as +hh or +hhmm or after a space.
};

// These check the shape alone; `is_sql_date` and `is_valid` check the fields.
std::optional<Date> parse_date(std::string_view text);
std::optional<Time> parse_time(std::string_view text, Spelling spelling);
std::optional<Timestamp> parse_timestamp(std::string_view text, Spelling spelling);

/// The picoseconds in the digits after a point. Nothing if they are finer than that.
std::optional<std::uint64_t> parse_fraction(std::string_view digits);

}  // namespace sqlxml
