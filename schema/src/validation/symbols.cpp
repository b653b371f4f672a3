#include "schema/src/validation/symbols.hpp"

#include <fmt/format.h>

namespace sqlxml::validation {

std::string_view Symbols::intern(std::string_view uri) {
  auto& [stored, entry] = *namespaces_.try_emplace(std::string(uri)).first;
  entry.other_names.uri = stored;
  return stored;
}

Symbol& Symbols::intern(std::string_view uri, std::string_view local_name) {
  const std::string_view stored_uri = intern(uri);
  auto& [stored_name, symbol] =
      *namespaces_.find(uri)->second.names.try_emplace(std::string(local_name)).first;
  symbol.uri = stored_uri;
  symbol.local_name = stored_name;
  return symbol;
}

const Symbol& Symbols::find(std::string_view uri, std::string_view local_name) const {
  const auto space = namespaces_.find(uri);
  if (space == namespaces_.end()) return other_namespaces_;
  const auto symbol = space->second.names.find(local_name);
  return symbol == space->second.names.end() ? space->second.other_names : symbol->second;
}

std::string describe(const Symbol& name) {
  return name.uri.empty() ? fmt::format("'{}'", name.local_name)
                          : fmt::format("'{{{}}}{}'", name.uri, name.local_name);
}

std::string describe(const Name& name) { return describe(Symbol{name.namespace_uri(), name.local_name()}); }

}  // namespace sqlxml::validation
