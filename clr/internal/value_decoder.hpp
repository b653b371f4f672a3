#pragma once

#include <memory>
#include <optional>
#include <string>

#include "sqlxml/clr/udt_layout.hpp"

namespace sqlxml::clr {

struct SpatialValue;

/// Turns what a column of a CLR type stores into the values of its SQL type.
class ValueDecoder {
 public:
  /// Nothing unless `type` is a shape, a hierarchyid or the row of a native UDT.
  static std::optional<ValueDecoder> for_type(const SqlType& type);

  ValueDecoder(ValueDecoder&& other) noexcept;
  ValueDecoder& operator=(ValueDecoder&& other) noexcept;
  ~ValueDecoder();

  /// Decodes bytes, and gives text its one spelling. The result views `value` or `batch`.
  Value decode(const Value& value, RowBatch& batch);

  /// The same on one line.
  std::string decode_as_text(Bytes bytes);

 private:
  explicit ValueDecoder(SqlType type);

  Value decode_shape(const Value& value, const SpatialType& type, RowBatch& batch);

  SqlType type_;
  std::optional<UdtLayout> layout_;
  std::unique_ptr<SpatialValue> shape_;  ///< Reused from value to value, to keep its memory.
  std::string text_;
};

}  // namespace sqlxml::clr
