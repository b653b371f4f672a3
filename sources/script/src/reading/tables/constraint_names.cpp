#include "sources/script/src/reading/tables/constraint_names.hpp"

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/number_text.hpp"
#include "mapping/internal/postgres_names.hpp"
#include "sources/script/src/reading/tables/readers.hpp"

namespace sqlxml::script {
namespace {

std::string_view whole_characters(std::string_view text, std::size_t size) {
  while (size > 0 && size < text.size() && (static_cast<unsigned char>(text[size]) & 0xC0U) == 0x80U) --size;
  return text.substr(0, size);
}

/// The longer of the first two parts gives way first.
std::string joined_to_fit(std::string_view table, std::string_view columns, std::string_view ending) {
  const std::size_t room = max_postgres_name_bytes - ending.size() - (columns.empty() ? 1 : 2);
  std::size_t table_size = table.size();
  std::size_t columns_size = columns.size();
  while (table_size + columns_size > room) --(table_size > columns_size ? table_size : columns_size);
  return fmt::format("{}{}{}_{}", whole_characters(table, table_size), columns.empty() ? "" : "_",
                     whole_characters(columns, columns_size), ending);
}

void add_names_in(const Expression& expression, std::vector<std::string>& names) {
  if (expression.form == Expression::Form::name && !has_item(names, expression.name.local))
    names.push_back(expression.name.local);
  for (const Expression& operand : expression.operands) add_names_in(operand, names);
}

bool is_symbol(const Token& token, std::string_view text) {
  return token.kind == Token::Kind::symbol && token.text == text;
}

/// `tokens` run from the item's start to the list's end.
std::string name_of_item(std::span<const Token> tokens) {
  // An expression in parentheses has a name only if it is a call or a cast.
  if (tokens.size() > 2 && is_symbol(tokens[0], "(") &&
      (is_symbol(tokens[2], "(") || is_symbol(tokens[2], "::")))
    tokens = tokens.subspan(1);
  if (tokens[0].kind == Token::Kind::quoted_name) return tokens[0].text;
  return tokens[0].kind == Token::Kind::word ? to_lower(tokens[0].text) : "expr";
}

std::string start_of_foreign_key_name(const ScriptTable& table) { return table.name.local + "_ibfk_"; }

}  // namespace

std::string postgres_name(const Model& model, const ScriptTable& table, std::span<const std::string> columns,
                          std::string_view ending) {
  const std::string middle = fmt::format("{}", fmt::join(columns, "_"));
  std::string name = joined_to_fit(table.name.local, middle, ending);
  for (int number = 1; has_constraint(model, table, name); ++number)
    name = joined_to_fit(table.name.local, middle, fmt::format("{}{}", ending, number));
  return name;
}

std::string postgres_check_name(const Model& model, const ScriptTable& table, const Expression* condition) {
  std::vector<std::string> columns;
  if (condition != nullptr) add_names_in(*condition, columns);
  if (columns.size() > 1) columns.clear();
  return postgres_name(model, table, columns, "check");
}

std::string mysql_index_name(const Model& model, const ScriptTable& table, const std::string& column) {
  std::string name = column;
  for (int number = 2; has_index(model, table, name); ++number) name = fmt::format("{}_{}", column, number);
  return name;
}

std::optional<std::uint32_t> mysql_foreign_key_number(const ScriptTable& table, std::string_view name) {
  const std::string start = start_of_foreign_key_name(table);
  return name.starts_with(start) ? parse_integer<std::uint32_t>(name.substr(start.size())) : std::nullopt;
}

std::string mysql_foreign_key_name(const ScriptTable& table) {
  std::uint64_t highest = 0;
  for (const ScriptForeignKey& foreign : table.foreign_keys)
    highest = std::max<std::uint64_t>(highest, mysql_foreign_key_number(table, foreign.name).value_or(0));
  return fmt::format("{}{}", start_of_foreign_key_name(table), highest + 1);
}

std::vector<std::string> names_in_list(std::span<const Token> list) {
  std::vector<std::string> names;
  int depth = 0;
  for (std::size_t i = 0; i + 1 < list.size() && (i == 0 || depth > 0); ++i) {
    depth += static_cast<int>(is_symbol(list[i], "(")) - static_cast<int>(is_symbol(list[i], ")"));
    if (i == 0 || (depth == 1 && is_symbol(list[i], ","))) names.push_back(name_of_item(list.subspan(i + 1)));
  }
  return names;
}

}  // namespace sqlxml::script
