#pragma once

#include <optional>
#include <string>
#include <vector>

#include "sources/odbc/src/connection.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml::odbc {

/// The C type that a column is fetched as.
struct Transfer {
  SQLSMALLINT c_type = SQL_C_WCHAR;
  std::optional<std::size_t> max_bytes{};  ///< Unset for a value of any length, which is fetched in pieces.
  std::optional<CharacterType> padding{};  ///< The CHAR(n) that the driver may have trimmed.
  bool is_given_bytes = false;
};

enum class TextEncoding {
  wide,
  utf8,  ///< The driver's narrow text is known to be UTF-8.
};

/// Decimals, dates and times travel as text: drivers' structures for them lose digits, zones and zero dates.
std::vector<Transfer> transfers_for(const Table& table, TextEncoding encoding);

/// The rows of one statement, fetched in blocks unless a column has no bound.
class Cursor final : public RowReader {
 public:
  Cursor(const Connection& connection, const std::string& sql, std::vector<Transfer> transfers);

  void read(RowBatch& batch) override;

 private:
  struct Binding {
    std::size_t stride = 0;
    std::vector<char> data;
    std::vector<SQLLEN> sizes;
  };

  void bind_columns();
  bool fetch_block();
  void read_row(RowBatch& batch);
  void store(Value& value, std::string_view bytes, const Transfer& transfer, RowBatch& batch);

  std::vector<Transfer> transfers_;
  std::vector<Binding> bindings_;  ///< For the columns before the first without a bound.
  std::vector<SQLUSMALLINT> row_states_;
  SQLULEN fetched_ = 0;
  SQLULEN next_ = 0;
  bool has_ended_ = false;
  std::string long_value_;
  std::string scratch_;
  Statement statement_;  ///< Last, so that it goes before the memory that it is bound to.
};

}  // namespace sqlxml::odbc
