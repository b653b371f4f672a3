#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "sqlxml/mapping/row_batch.hpp"
#include "sqlxml/mapping/sql_type.hpp"
#include "sqlxml/mapping/value.hpp"

namespace sqlxml {

namespace clr {
struct UdtField;
}

/// The fields of a user-defined type with native serialization (MS-SSCLRT 2.3.1), which its bytes do not
/// record. It is immutable, and cheap to copy.
class UdtLayout {
 public:
  /// From names with C#'s types, such as "x int, y SqlDouble, at (lat double, lon double)".
  static UdtLayout parse(std::string_view text);

  /// What `parse` reads, in one spelling for each layout.
  std::string to_string() const;
  /// A row, with a row inside it for each nested structure. As a column's type, it has an export decode the
  /// bytes.
  const SqlType& sql_type() const;

  /// The Members of a row of `sql_type`, which last until `memory` is cleared.
  Value decode(Bytes bytes, RowBatch& memory) const;
  /// From Members. Each is cast to its field's type, if that loses nothing.
  std::vector<std::byte> encode(const Value& row) const;

 private:
  explicit UdtLayout(clr::UdtField root);

  std::shared_ptr<const clr::UdtField> root_;
};

}  // namespace sqlxml
