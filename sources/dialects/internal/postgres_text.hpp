#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "sqlxml/mapping/row_batch.hpp"
#include "sqlxml/mapping/sql_type.hpp"

namespace sqlxml {

/// The value of `type` that PostgreSQL prints as `text`, under DateStyle ISO and IntervalStyle postgres.
/// What cannot be read stays text, for the cast to refuse. The result views `text` or `batch`.
Value read_postgres_text(std::string_view text, const SqlType& type, RowBatch& batch);

/// The value that `table_to_xml` writes as `text`, where that is not XML Schema's spelling. One that only
/// PostgreSQL has, such as a numeric NaN, stays text. The result views `text` or `batch`.
std::optional<Value> read_postgres_xml_text(std::string_view text, const SqlType& type, RowBatch& batch);

/// PostgreSQL keeps three counts, each with a sign of its own.
struct PostgresInterval {
  std::int64_t months = 0;
  std::int64_t days = 0;
  std::int64_t microseconds = 0;
};

/// An xs:duration that keeps days apart from hours. If months go one way and days the other, XML Schema has
/// no such value, and each field has its sign.
std::string_view duration_text(PostgresInterval interval, RowBatch& batch);

}  // namespace sqlxml
