#include "conformance/notation.hpp"

#include <algorithm>

#include "base/internal/ascii.hpp"
#include "base/internal/bytes.hpp"
#include "tests/support/files.hpp"

namespace sqlxml::test {

SqlType type_from(std::string_view text) {
  text = trim(text);
  const bool is_domain = take(text, "DOMAIN ");
  if (!is_domain && !take(text, "DISTINCT ")) return SqlType::parse(text);
  const std::size_t as = text.find(" AS ");
  return NamedType{is_domain ? NamedType::Kind::domain : NamedType::Kind::distinct,
                   {"C", "S", std::string(text.substr(0, as))},
                   type_from(text.substr(as + 4))};
}

Value value_from(std::string_view text, RowBatch& storage) {
  if (text == "NULL") return Null{};
  if (take(text, "0x")) return as_octets(storage.keep_text(from_hex(text)));
  if (text == "[]") return Members{};
  if (!text.ends_with(']') || !take(text, '[')) return storage.keep_text(text);
  std::vector<Value> members;
  for (int depth = 0; !text.empty(); text.remove_prefix(1)) {
    const std::string_view member = take_while(text, [&](char c) {
      if (depth == 0 && (c == ',' || c == ']')) return false;
      if (c == '[') ++depth;
      if (c == ']') --depth;
      return true;
    });
    members.push_back(value_from(member, storage));
  }
  return storage.keep_members(members);
}

MappingOptions options_from(std::string_view text) {
  return {.nulls = contains(text, "nil") ? Nulls::nil : Nulls::absent,
          .binary = contains(text, "hex") ? BinaryEncoding::hex : BinaryEncoding::base64,
          .forest = contains(text, "forest"),
          .target_namespace = contains(text, "namespace") ? "urn:example:data" : "",
          .xsd_version = contains(text, "1.1") ? XsdVersion::v1_1 : XsdVersion::v1_0,
          .compat = contains(text, "dotnet") ? Compat::dotnet : Compat::iso,
          .invalid_chars = contains(text, "escape") ? InvalidChars::escape : InvalidChars::error};
}

std::vector<std::string> option_combinations() {
  std::vector<std::string> names{"with"};
  for (const char* option : {"_nil", "_hex", "_forest", "_namespace"}) {
    for (const std::string& name : std::vector(names)) names.push_back(name + option);
  }
  names.front() = "with_defaults";
  return names;
}

}  // namespace sqlxml::test
