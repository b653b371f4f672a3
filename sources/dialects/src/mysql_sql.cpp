#include "sources/dialects/internal/mysql_sql.hpp"

#include "base/internal/messages.hpp"

namespace sqlxml {

std::string backquoted(std::string_view name) { return enclose(name, '`'); }

std::string mysql_name_sql(const QualifiedName& name) {
  return backquoted(name.schema) + "." + backquoted(name.local);
}

std::string mysql_table_sql(const Table& table) { return mysql_name_sql(table.name); }

std::string mysql_literal(std::string_view text) {
  std::string literal = "'";
  for (const char c : text) {
    switch (c) {
      case '\'': literal += "''"; break;
      case '\\': literal += "\\\\"; break;
      case '\0': literal += "\\0"; break;
      default: literal += c;
    }
  }
  return literal + "'";
}

std::string mysql_literals(std::span<const std::string> texts) {
  std::string list;
  for (const std::string& text : texts) list += (list.empty() ? "" : ",") + mysql_literal(text);
  return list;
}

KeyCheckSyntax mysql_key_syntax() { return {'`', mysql_table_sql, "CAST({} AS BINARY)"}; }

}  // namespace sqlxml
