#pragma once

#include <string>

#include "sqlxml/mapping/value.hpp"
#include "tds/internal/data_types.hpp"

// Converts between values and their bytes (MS-SSTDS 2.2.5.4). Text is not transcoded here.
namespace sqlxml::tds {

/// `datum` comes from `read_datum`, and the result may point into it. Throws at a decimal with more digits
/// than its precision, and at a date or time that does not exist.
Value decode_value(Datum datum, const TypeInfo& type, DecimalLayout layout);

/// Throws unless the type holds the value exactly. The result points into `value` or `scratch`.
Datum encode_value(const Value& value, const TypeInfo& type, DecimalLayout layout, std::string& scratch);

/// Returns `type`, with `max_bytes` set for `layout` if it is a decimal type.
TypeInfo sized_for(TypeInfo type, DecimalLayout layout);

}  // namespace sqlxml::tds
