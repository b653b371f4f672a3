#include "sources/document/src/names.hpp"

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/unicode.hpp"
#include "mapping/internal/postgres_names.hpp"

namespace sqlxml::document {

std::string joined_name(std::span<const std::string> steps) {
  std::string name = fmt::format("{}", fmt::join(steps, "_"));
  for (std::size_t next = 2; name.size() > max_postgres_name_bytes && next < steps.size(); ++next)
    name = fmt::format("{}_{}", steps.front(), fmt::join(steps.subspan(next), "_"));
  return name;
}

bool is_joined_whole(std::span<const std::string> steps) {
  return fmt::formatted_size("{}", fmt::join(steps, "_")) <= max_postgres_name_bytes;
}

std::string folded_name(std::string_view name) {
  return to_upper(utf8_prefix(name, max_postgres_name_bytes));
}

std::string NamePool::claim(const std::string& wanted) {
  std::string name = wanted;
  for (int number = 2; !taken_.insert(folded_name(name)).second; ++number) {
    const std::string suffix = fmt::format("_{}", number);
    name = std::string(utf8_prefix(wanted, max_postgres_name_bytes - suffix.size())) + suffix;
  }
  return name;
}

void NamePool::claim_all(std::span<std::string* const> names) {
  std::vector<std::string*> losers;
  for (std::string* name : names) {
    if (!taken_.insert(folded_name(*name)).second) losers.push_back(name);
  }
  for (std::string* name : losers) *name = claim(*name);
}

}  // namespace sqlxml::document
