#pragma once

#include <optional>
#include <string>

#include "sqlxml/mapping/row_batch.hpp"
#include "sqlxml/mapping/sql_type.hpp"

// Converts values for an import whose target column has another type than the document's.
namespace sqlxml {

/// The text to store for a non-null value of `type`, in a database that lacks the type. It is the value's
/// text in XML, except that bytes are hex and a row or collection is JSON. The result views the value or
/// `scratch`.
std::string_view stored_text(const Value& value, const SqlType& type, std::string& scratch);

/// Whether `recast` would change no value of one type for the other. In doubt it returns false.
bool has_same_values(const SqlType& from, const SqlType& to);

/// A cast that loses nothing, for any types and for nulls. The result views `value` or `batch`.
std::optional<Value> recast(const Value& value, const SqlType& from, const SqlType& to, RowBatch& batch,
                            std::string& scratch);

}  // namespace sqlxml
