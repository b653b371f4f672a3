#include "sources/internal/sql_session.hpp"

#include <cstddef>
#include <optional>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/number_text.hpp"

namespace sqlxml {

const std::string& TextRow::text(std::string_view column) const {
  for (std::size_t i = 0; i < names_->size(); ++i) {
    if (equal_ignoring_case((*names_)[i], column)) return values_.at(i);
  }
  throw no_result_column(column);
}

int TextRow::integer(std::string_view column) const {
  const std::optional<int> number = parse_integer<int>(text(column));
  if (!number) {
    throw Error(fmt::format("the result of a catalog query has {} in the column {}, and not an integer",
                            quote_value(text(column)), quote_name(column)));
  }
  return *number;
}

const std::string& TextRow::single_value() const {
  if (values_.size() != 1)
    throw Error(fmt::format("the result of a catalog query has {} columns, and not one", values_.size()));
  return values_.front();
}

std::vector<TextRow> named_rows(std::vector<std::string> names, std::vector<std::vector<std::string>> rows) {
  const auto shared_names = std::make_shared<const std::vector<std::string>>(std::move(names));
  std::vector<TextRow> named;
  named.reserve(rows.size());
  for (std::vector<std::string>& values : rows) named.emplace_back(shared_names, std::move(values));
  return named;
}

std::string single_value(const std::vector<TextRow>& rows) {
  if (rows.empty()) throw Error("the result of a catalog query has no row");
  return rows.front().single_value();
}

std::vector<std::string> single_column(const std::vector<TextRow>& rows) {
  std::vector<std::string> values;
  values.reserve(rows.size());
  for (const TextRow& row : rows) values.push_back(row.single_value());
  return values;
}

Error no_result_column(std::string_view column) {
  return Error("the result of a catalog query has no column " + quote_name(column));
}

}  // namespace sqlxml
