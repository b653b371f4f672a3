#pragma once

namespace sqlxml::validation {

/// The value space of a simple type. Values of two different ones are never equal.
enum class Primitive : char {
  string,
  any_uri,
  qname,
  notation,
  boolean,
  decimal,
  single_float,
  double_float,
  hex_binary,
  base64_binary,
  duration,
  date_time,
  date,
  time,
  g_year_month,
  g_year,
  g_month_day,
  g_month,
  g_day,
  list,
  any_member,  ///< A union.
};

}  // namespace sqlxml::validation
