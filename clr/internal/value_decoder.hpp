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
  /// Returns nullopt unless `type` is spatial, a hierarchyid, or the row type of a native UDT.
  static std::optional<ValueDecoder> for_type(const SqlType& type);

  ValueDecoder(ValueDecoder&& other) noexcept;
  ValueDecoder& operator=(ValueDecoder&& other) noexcept;
  ~ValueDecoder();

  /// Decodes stored bytes, or normalizes the text of a shape or a hierarchyid. Any other value is returned as
  /// it is. The result points into `value` or `batch`.
  Value decode(const Value& value, RowBatch& batch);

  /// Decodes stored bytes to one line of text, even for a UDT.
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
