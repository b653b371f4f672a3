// Inspection: finds the types that an SQLite table's columns really have.
//
// SQLite lets any column hold any value, but an XSD must give each column one type before the first row is
// written. So the table is read before it is exported:
//
//  1. The first pass checks each value against its column's declared type. Most columns pass, and keep that
//     type. For a column without a usable declaration, this pass infers a type instead.
//  2. Only if some value does not fit, a second pass infers the narrowest type that holds all the values of
//     that column. The column is widened to it, with a warning that names the first value that did not fit.
//
// The cost is one or two extra reads of the table. The same code serves database files, dumps, ODBC and the
// gateway.
#pragma once

#include <bitset>
#include <functional>
#include <memory>
#include <string>

#include "sqlxml/sources/source.hpp"
#include "xml/internal/content_parser.hpp"

namespace sqlxml::sqlite {

/// Checks whether values can be exported as their column's declared type.
class TypeCheck {
 public:
  enum class Scope {
    all_values,
    /// Skips the values that the export's own cast checks anyway.
    beyond_cast,
  };

  explicit TypeCheck(const SqlType& type, Scope scope = Scope::all_values);

  bool admits(const Value& value) { return unchecked_[value.index()] || admits_(*this, value); }

 private:
  template <class Type>
  static bool admits_as(TypeCheck& check, const Value& value);
  std::optional<Value> fitted(const Value& value);
  std::optional<std::string_view> fitted_text(const Value& value);

  SqlType type_;
  std::bitset<std::variant_size_v<Value>> unchecked_;  ///< By the index of a Value's alternative.
  bool (*admits_)(TypeCheck&, const Value&);
  std::unique_ptr<ContentParser> xml_parser_;
  std::string scratch_;
};

/// Runs the inspection and sets the types of the table's columns. It skips any column that has a
/// `replaced_type`. `open_reader` is called once for each pass.
void inspect_columns(Table& table, const std::function<std::string(std::size_t column)>& declaration_of,
                     const std::function<std::unique_ptr<RowReader>()>& open_reader);

}  // namespace sqlxml::sqlite
