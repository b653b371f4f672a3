#pragma once

#include <string_view>

#include "sqlxml/mapping/options.hpp"
#include "sqlxml/mapping/row_batch.hpp"
#include "sqlxml/mapping/sql_type.hpp"

namespace sqlxml {

/// A fast path of `from_lexical`, for the commonest types and for text in just the form that an export
/// writes. It sets `value` to what that function would give, with any text kept in `batch`. If it returns
/// false, `from_lexical` decides, so this reports no errors. `type` is not a NamedType.
bool read_plain_literal(std::string_view text, const SqlType& type, const MappingOptions& options,
                        RowBatch& batch, Value& value);

}  // namespace sqlxml
