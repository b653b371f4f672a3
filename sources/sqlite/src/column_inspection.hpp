#pragma once

#include <memory>
#include <optional>
#include <string>

#include "sources/src/type_inference.hpp"
#include "sqlxml/mapping/catalog.hpp"
#include "sqlxml/mapping/row_batch.hpp"
#include "xml/src/content_parser.hpp"

namespace sqlxml::sqlite {

/// Settles one column's type from its values. Most columns fit their declaration, so the first pass only
/// checks that. Only a misfit takes a second pass, to find the wider type.
class ColumnInspection {
 public:
  explicit ColumnInspection(std::string declaration);

  void observe(const RowBatch& batch, std::size_t column);

  /// Ends a pass, and says whether the column needs another.
  bool end_pass();

  /// Sets the column's type, and warns if that is not the declared one.
  void settle(Table& table, std::size_t column) const;

 private:
  enum class Stage { checking, found_misfit, inferring, done };

  bool fits(const Value& value);
  bool only_adds_fraction_digits(const SqlType& type) const;

  std::string declaration_;
  std::optional<SqlType> declared_;
  bool is_number_ = false;
  bool is_unlimited_decimal_ = false;
  Stage stage_;
  std::uint64_t checked_rows_ = 0;
  std::optional<Diagnostic> first_misfit_;
  TypeInference inference_;
  std::unique_ptr<ContentParser> xml_parser_;
  std::string scratch_;
};

}  // namespace sqlxml::sqlite
