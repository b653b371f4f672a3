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
  /// Parses a list of field names with their C# types, such as "x int, y SqlDouble, at (lat double, lon
  /// double)".
  static UdtLayout parse(std::string_view text);

  /// The layout in the form that `parse` reads. Equal layouts give equal text.
  std::string to_string() const;
  /// A ROW type, with a nested ROW for each nested structure. If a column is given this type, an export
  /// decodes its bytes.
  const SqlType& sql_type() const;

  /// Returns the Members of a row of `sql_type`, which are valid until `memory` is cleared.
  Value decode(Bytes bytes, RowBatch& memory) const;
  /// `row` must hold Members. Each is cast to its field's type, and this throws if that would lose anything.
  std::vector<std::byte> encode(const Value& row) const;

 private:
  explicit UdtLayout(clr::UdtField root);

  std::shared_ptr<const clr::UdtField> root_;
};

}  // namespace sqlxml
