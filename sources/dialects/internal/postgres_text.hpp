// Parses values in the text form that PostgreSQL prints, as found in dumps, ODBC results and `table_to_xml`.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "sqlxml/mapping/row_batch.hpp"
#include "sqlxml/mapping/sql_type.hpp"

namespace sqlxml {

/// Parses `text` as PostgreSQL prints a value of `type`, under DateStyle ISO and IntervalStyle postgres. Text
/// that needs no special parsing, or cannot be parsed, is returned as text: the cast to `type` later accepts
/// or refuses it. The result points into `text` or `batch`.
Value read_postgres_text(std::string_view text, const SqlType& type, RowBatch& batch);

/// Parses a value that `table_to_xml` writes in a form that is not XML Schema's. Returns nothing for any
/// other text. A value that only PostgreSQL has, such as a numeric NaN, is returned as text. The result
/// points into `text` or `batch`.
std::optional<Value> read_postgres_xml_text(std::string_view text, const SqlType& type, RowBatch& batch);

/// An interval as PostgreSQL stores it: three counts, each with its own sign.
struct PostgresInterval {
  std::int64_t months = 0;
  std::int64_t days = 0;
  std::int64_t microseconds = 0;
};

/// Formats an interval as an xs:duration, without folding hours into days. If the months and the days have
/// different signs, XML Schema has no such value. Each field then gets its own sign, which the cast refuses.
std::string_view duration_text(PostgresInterval interval, RowBatch& batch);

}  // namespace sqlxml
