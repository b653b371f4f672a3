#pragma once

#include <optional>
#include <string>

#include "sqlxml/mapping/row_batch.hpp"
#include "sqlxml/mapping/sql_type.hpp"

// A value of one type as a value of another, for a database that lacks the first.
namespace sqlxml {

/// The text that stands for a non-null value of `type`: that of its XML, but JSON for a row or collection,
/// with bytes in it as hex. A view of the value or of `scratch`.
std::string_view stored_text(const Value& value, const SqlType& type, std::string& scratch);

/// Whether `recast` would change no value of one type for the other. It may say no in doubt.
bool has_same_values(const SqlType& from, const SqlType& to);

/// A cast that loses nothing, for any types and for nulls. The result views `value` or `batch`.
std::optional<Value> recast(const Value& value, const SqlType& from, const SqlType& to, RowBatch& batch,
                            std::string& scratch);

}  // namespace sqlxml
