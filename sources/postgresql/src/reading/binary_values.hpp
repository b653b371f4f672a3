#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>

#include "base/internal/byte_cursor.hpp"
#include "sources/dialects/internal/postgres_type_catalog.hpp"
#include "sqlxml/base/error.hpp"
#include "sqlxml/mapping/row_batch.hpp"

namespace sqlxml::postgresql {

/// Reads the fields of PostgreSQL's binary format, whose numbers are big-endian.
class WireReader : public ByteCursor<WireReader> {
 public:
  explicit WireReader(std::string_view bytes) : ByteCursor(std::in_place, bytes) {}

  /// Reads a length, and then that many bytes. Returns nullopt for NULL, whose length is negative.
  std::optional<std::string_view> sized() {
    const auto size = big_endian<std::int32_t>();
    return size < 0 ? std::nullopt : std::optional(bytes(static_cast<std::size_t>(size)));
  }

 private:
  friend ByteCursor;

  [[noreturn]] static void fail_cut_short(std::size_t /*missing*/) {
    throw Error("the server sent a value that is cut short");
  }
};

/// Sets `value` from the binary form of `type`, which must have no unmapped part. A value that SQL has no
/// form for, such as infinity, becomes text. The result points into `bytes` or `batch`.
void decode_binary(Value& value, std::string_view bytes, const PostgresType& type, RowBatch& batch);

}  // namespace sqlxml::postgresql
