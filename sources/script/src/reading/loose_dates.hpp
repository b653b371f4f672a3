// Parses the many formats of dates and times that databases accept in a script.
#pragma once

#include <optional>
#include <string_view>

#include "sqlxml/base/scalars.hpp"

namespace sqlxml::script {

/// How to read a date such as 12/08/1948, which does not start with its year and has no month name.
enum class DateOrder { month_first, day_first };

/// Reads a date, and perhaps a time and a zone, as databases do: 1962/2/18, 12/08/1948, 20200131, 17-JUN-03,
/// Jan 2 2000 1:30PM, 2020-01-31-10.30.00. A two-digit year is from 1950 to 2049.
std::optional<Timestamp> parse_loose_timestamp(std::string_view text, DateOrder order);

/// Parses a time of day, and perhaps a zone, in the same formats.
std::optional<Time> parse_loose_time(std::string_view text);

/// Parses by a format of TO_DATE, such as 'yyyy-mm-dd hh24:mi:ss', or of STR_TO_DATE, such as '%d.%m.%Y'.
std::optional<Timestamp> parse_formatted_timestamp(std::string_view text, std::string_view format);

}  // namespace sqlxml::script
