#pragma once

#include <string>

#include "tds/internal/data_types.hpp"
#include "tds/src/fields.hpp"

// The fields that describe a type and frame its values (MS-SSTDS 2.2.5.3 and 2.2.5.5).
namespace sqlxml::tds {

// TYPE_INFO. Both throw at a length, precision or scale that the type cannot have.
TypeInfo read_type(FieldReader& in);
void put_type(std::string& out, const TypeInfo& type);

// TYPE_VARBYTE: a value's length, if its type has one, and then its bytes.
Datum read_datum(FieldReader& in, DataType type);
void put_datum(std::string& out, Datum datum, DataType type);

}  // namespace sqlxml::tds
