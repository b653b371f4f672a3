#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "clr/src/field_reader.hpp"
#include "sqlxml/mapping/sql_type.hpp"
#include "sqlxml/mapping/value.hpp"

// The primitive fields of a native UDT (MS-SSCLRT 2.3.1.2). They are encoded so that the bytes sort in the
// same order as the values.
namespace sqlxml::clr {

struct UdtPrimitive {
  enum class Form { boolean, sql_boolean, unsigned_integer, signed_integer, floating, datetime, money };

  std::string_view name;
  Form form;
  std::size_t value_bytes;
  SqlType type;
  bool has_null_flag = false;
};

std::span<const UdtPrimitive> udt_primitives();

Value read_primitive(FieldReader& in, const UdtPrimitive& primitive);

/// Throws if the value does not fit.
void append_primitive(std::vector<std::byte>& out, const UdtPrimitive& primitive, const Value& value);

}  // namespace sqlxml::clr
