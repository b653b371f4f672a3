// What Oracle needs beyond ODBC's own functions.

#include <memory>
#include <string>

#include "base/internal/ascii.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/odbc/src/reading/product.hpp"

namespace sqlxml::odbc {
namespace {

class OracleProduct final : public Product {
 public:
  using Product::Product;

  void correct_description(ColumnDescription& column) const override {
    const std::string type_name = to_upper(column.type_name);
    // NUMBER without a precision, and FLOAT, are decimal numbers of up to 38 digits.
    if ((column.type_code == SQL_FLOAT || column.type_code == SQL_DOUBLE) &&
        !type_name.starts_with("BINARY")) {
      column.type_code = SQL_NUMERIC;
      column.size = 0;
    }
    // The driver is known to report no fraction digits for a TIMESTAMP that has them.
    const bool is_timestamp = column.type_code == SQL_TYPE_TIMESTAMP || column.type_code == SQL_TIMESTAMP;
    if (is_timestamp && column.decimal_digits == 0 && type_name != "DATE")
      column.decimal_digits = max_fraction_digits;
    // A CHAR's length may count bytes or UTF-16 units rather than characters, so it is only an upper limit.
    if (column.type_code == SQL_CHAR || column.type_code == SQL_WCHAR) column.type_code = SQL_WVARCHAR;
  }

  /// The driver formats numbers by the client's locale, so they may have a decimal comma.
  void correct_transfer(const Column& column, Transfer& transfer) const override {
    if (stored_type(column).is<DecimalType>() && transfer.conversion == Conversion::none)
      transfer.conversion = Conversion::decimal_comma;
  }

 private:
  static constexpr int max_fraction_digits = 9;
};

}  // namespace

std::unique_ptr<Product> make_oracle_product(Connection& connection) {
  return std::make_unique<OracleProduct>(connection);
}

}  // namespace sqlxml::odbc
