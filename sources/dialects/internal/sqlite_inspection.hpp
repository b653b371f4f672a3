#pragma once

#include <functional>
#include <memory>
#include <string>

#include "sqlxml/sources/source.hpp"
#include "xml/internal/content_parser.hpp"

namespace sqlxml::sqlite {

/// Tells whether values can be exported as their column's declared type.
class TypeCheck {
 public:
  explicit TypeCheck(const SqlType& type);

  bool admits(const Value& value) { return is_null(value) || admits_(*this, value); }

 private:
  template <class Type>
  static bool admits_as(TypeCheck& check, const Value& value);
  std::optional<Value> fitted(const Value& value);
  std::optional<std::string_view> fitted_text(const Value& value);

  SqlType type_;
  bool (*admits_)(TypeCheck&, const Value&);
  std::unique_ptr<ContentParser> xml_parser_;
  std::string scratch_;
};

/// Widens each column of a table that does not hold its values, with a warning, and infers the types that
/// are missing. Reads the table once, or twice if a value does not fit.
void inspect_columns(Table& table, const std::function<std::string(std::size_t column)>& declaration_of,
                     const std::function<std::unique_ptr<RowReader>()>& open_reader);

}  // namespace sqlxml::sqlite
