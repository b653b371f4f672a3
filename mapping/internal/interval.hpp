#pragma once

#include <optional>
#include <string_view>

#include "sqlxml/mapping/sql_type.hpp"
#include "sqlxml/mapping/value.hpp"

namespace sqlxml {

/// Whether the type holds the interval exactly.
bool interval_fits(const Interval& interval, const IntervalType& type);

/// 9.8 h): the fields of the type, the first padded to the leading precision. The interval must fit.
char* write_interval(char* out, const Interval& interval, const IntervalType& type);

/// An interval of no particular type as an xs:duration, without the fields that are zero.
char* write_lexical(char* out, const Interval& interval);

/// Reads any xs:duration.
std::optional<Interval> parse_duration(std::string_view text);

/// Reads what is between the quotes of an SQL literal with the fields of `type`, such as -1-2 or 3
/// 04:05:06.7.
std::optional<Interval> parse_sql_interval(std::string_view text, const IntervalType& type);

}  // namespace sqlxml
