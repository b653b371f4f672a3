#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string_view>

#include "sources/dialects/internal/postgres_type_catalog.hpp"
#include "sqlxml/base/error.hpp"
#include "sqlxml/mapping/row_batch.hpp"

namespace sqlxml::postgresql {

/// Big-endian fields of PostgreSQL's binary forms. Each read throws if the bytes run out.
class WireReader {
 public:
  explicit WireReader(std::string_view bytes) : rest_(bytes) {}

  std::string_view rest() const { return rest_; }

  std::string_view bytes(std::size_t size) {
    if (size > rest_.size()) throw Error("the server sent a value that is cut short");
    const std::string_view field(rest_.data(), size);
    rest_.remove_prefix(size);
    return field;
  }

  template <class Number>
  Number number() {
    std::array<char, sizeof(Number)> reversed{};
    std::ranges::reverse_copy(bytes(sizeof(Number)), reversed.begin());
    return std::bit_cast<Number>(reversed);
  }

  /// A length and that many bytes; unset for a null.
  std::optional<std::string_view> sized() {
    const auto size = number<std::int32_t>();
    return size < 0 ? std::nullopt : std::optional(bytes(static_cast<std::size_t>(size)));
  }

 private:
  std::string_view rest_;
};

/// Sets `value` from the binary form of a type without an unmapped part. What SQL has no place for, such
/// as infinity, becomes text. The value views `bytes` or `batch`.
void decode_binary(Value& value, std::string_view bytes, const PostgresType& type, RowBatch& batch);

}  // namespace sqlxml::postgresql
