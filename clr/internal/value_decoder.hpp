#pragma once

#include <optional>
#include <string>

#include "clr/internal/spatial_value.hpp"
#include "sqlxml/clr/udt_layout.hpp"

namespace sqlxml::clr {

/// Turns what a column of a CLR type stores into the values of its SQL type.
class ValueDecoder {
 public:
  /// Nothing unless `type` is a shape, a hierarchyid or the row of a native UDT.
  static std::optional<ValueDecoder> for_type(const SqlType& type);

  /// Decodes bytes, and gives text its one spelling. The result views `value` or `batch`.
  Value decode(const Value& value, RowBatch& batch);

  /// The same on one line.
  std::string decode_as_text(Bytes bytes);

 private:
  explicit ValueDecoder(SqlType type) : type_(std::move(type)) {}

  Value decode_shape(const Value& value, const SpatialType& type, RowBatch& batch);

  SqlType type_;
  std::optional<UdtLayout> layout_;
  SpatialValue shape_;
  std::string text_;
};

}  // namespace sqlxml::clr
