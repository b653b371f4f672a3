#pragma once

#include <string>

#include "sqlxml/mapping/value.hpp"
#include "tds/internal/data_types.hpp"

// 2.2.5.4: the bytes of a value. Text passes unchanged, in whatever character set it has.
namespace sqlxml::tds {

/// `datum` is from `read_datum`, and the result may view it. Throws at a decimal of more digits than its
/// precision, and at a date or time that does not exist.
Value decode_value(Datum datum, const TypeInfo& type, DecimalLayout layout);

/// Throws unless the type holds the value exactly. The result views `value` or `scratch`.
Datum encode_value(const Value& value, const TypeInfo& type, DecimalLayout layout, std::string& scratch);

/// Gives a decimal type the length that its values have in `layout`.
TypeInfo sized_for(TypeInfo type, DecimalLayout layout);

}  // namespace sqlxml::tds
