#include "sources/internal/type_rules.hpp"

#include <algorithm>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"

namespace sqlxml {

TypeDeclaration TypeDeclaration::parse(std::string_view text) {
  TypeDeclaration declaration;
  for (text = trim_left(text); !text.empty(); text = trim_left(text)) {
    if (take(text, '(')) {
      const std::size_t end = std::min(text.rfind(')'), text.size());
      declaration.arguments = trim(text.substr(0, end));
      text.remove_prefix(std::min(end + 1, text.size()));
    } else {
      if (!declaration.name.empty()) declaration.name += ' ';
      declaration.name += to_upper(take_while(text, [](char c) { return !is_space(c) && c != '('; }));
    }
  }
  return declaration;
}

std::optional<SqlType> apply_type_rules(std::span<const TypeRule> rules, const TypeDeclaration& declaration) {
  const auto rule = std::ranges::find_if(
      rules, [&](const TypeRule& r) { return is_one_of(declaration.name, r.names, '|'); });
  if (rule == rules.end()) return std::nullopt;
  const bool has_arguments = !declaration.arguments.empty() && !rule->with_arguments.empty();
  std::string sql(has_arguments ? rule->with_arguments : rule->without_arguments);
  if (has_arguments) sql.replace(sql.find('$'), 1, declaration.arguments);
  const SqlType type = SqlType::parse(sql);
  return rule->is_native ? NamedType{NamedType::Kind::native, {.local = to_lower(declaration.name)}, type}
                         : type;
}

}  // namespace sqlxml
