#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "schema/src/validation/components.hpp"
#include "sqlxml/xml/name.hpp"

namespace sqlxml::validation {

/// The symbols of a Model.
class Symbols {
 public:
  Symbols() { intern(""); }

  /// Makes a namespace known. The view lasts as long as this.
  std::string_view intern(std::string_view uri);
  Symbol& intern(std::string_view uri, std::string_view local_name);

  const Symbol& find(std::string_view uri, std::string_view local_name) const;

 private:
  struct Namespace {
    Symbol other_names;
    std::unordered_map<std::string, Symbol, TextHash, std::equal_to<>> names{};
  };

  std::map<std::string, Namespace, std::less<>> namespaces_;
  /// No XSD can name this namespace, since XML has no such character.
  Symbol other_namespaces_{"\x01"};
};

/// Finds the Symbol of a Name, usually by its id alone.
class SymbolCache {
 public:
  struct Entry {
    std::uint64_t id = 0;
    const Symbol* symbol = nullptr;
    std::size_t spelling = 0;  ///< A hash of the qualified name.
  };

  explicit SymbolCache(const Symbols& symbols) : symbols_(symbols), entries_(size) {}

  const Entry& find(const Name& name) {
    Entry& entry = entries_[name.id() % size];
    if (entry.id != name.id()) [[unlikely]]
      entry = {name.id(), &symbols_.find(name.namespace_uri(), name.local_name()),
               TextHash()(name.qualified())};
    return entry;
  }

 private:
  static constexpr std::size_t size = 2048;

  const Symbols& symbols_;
  std::vector<Entry> entries_;
};

// These format a name for a message.
std::string describe(const Symbol& name);
std::string describe(const Name& name);

}  // namespace sqlxml::validation
