#include "mapping/internal/name_lookup.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "base/internal/unicode.hpp"

namespace sqlxml {
namespace {

enum class LetterCase { counts, ignored };

/// Whether `text` is the last of `parts`, or the last few joined by periods. Each may be bare or in double
/// quotes. It matches the text against a name that exists, instead of parsing it, so a name with a period
/// needs no quotes.
bool names_these_parts(std::string_view text, std::span<const std::string_view> parts,
                       LetterCase letter_case) {
  if (parts.empty()) return false;
  // Whether what comes before the last `size` bytes matches the earlier parts.
  const auto rest_matches = [&](std::size_t size) {
    std::string_view rest = text.substr(0, text.size() - size);
    return rest.empty() ||
           (rest.ends_with('.') &&
            names_these_parts(rest.substr(0, rest.size() - 1), parts.first(parts.size() - 1), letter_case));
  };
  const std::string_view bare = parts.back();
  const std::string_view end = text.substr(text.size() - std::min(text.size(), bare.size()));
  const bool ends_bare = letter_case == LetterCase::counts ? end == bare : equal_ignoring_case(end, bare);
  if (ends_bare && rest_matches(bare.size())) return true;
  if (!text.ends_with('"')) return false;
  const std::string quoted = enclose(bare, '"');
  return text.ends_with(quoted) && rest_matches(quoted.size());
}

std::string join_parts(std::span<const std::string_view> parts) {
  return fmt::format("{}", fmt::join(parts, "."));
}

bool matches_wildcards(std::string_view pattern, std::string_view name) {
  // After a mismatch, the latest star takes one more character, and the match goes on from there.
  std::optional<std::string_view> after_star;
  std::string_view name_at_star;
  while (!name.empty()) {
    if (take(pattern, '*')) {
      after_star = pattern;
      name_at_star = name;
    } else if (take(pattern, '?')) {
      name.remove_prefix(decode_utf8(name).size);
    } else if (!pattern.empty() && to_upper(pattern.front()) == to_upper(name.front())) {
      pattern.remove_prefix(1);
      name.remove_prefix(1);
    } else if (after_star) {
      name_at_star.remove_prefix(decode_utf8(name_at_star).size);
      pattern = *after_star;
      name = name_at_star;
    } else {
      return false;
    }
  }
  return pattern.find_first_not_of('*') == std::string_view::npos;
}

/// Whether the pattern matches the last part, or has a pattern for each of the last few. A wildcard does not
/// reach from one part into the next.
bool matches_these_parts(std::string_view pattern, std::span<const std::string_view> parts) {
  if (parts.empty()) return false;
  const auto matches_last = [&](std::string_view piece) {
    return piece == enclose(parts.back(), '"') || matches_wildcards(piece, parts.back());
  };
  if (matches_last(pattern)) return true;
  for (std::size_t at = pattern.find('.'); at != std::string_view::npos; at = pattern.find('.', at + 1)) {
    if (matches_last(pattern.substr(at + 1)) &&
        matches_these_parts(pattern.substr(0, at), parts.first(parts.size() - 1)))
      return true;
  }
  return false;
}

template <class Test>
std::vector<std::size_t> candidates_that(std::span<const NameParts> candidates, const Test& passes) {
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    if (passes(candidates[i])) found.push_back(i);
  }
  return found;
}

NameParts parts_of_name(const Table& table) {
  return table.kind == TableKind::query ? NameParts{"table"} : NameParts{table.name.schema, table.name.local};
}

}  // namespace

std::vector<std::size_t> named_candidates(std::string_view text, std::span<const NameParts> candidates) {
  const auto with = [&](LetterCase letter_case) {
    return candidates_that(
        candidates, [&](const NameParts& parts) { return names_these_parts(text, parts, letter_case); });
  };
  const std::vector<std::size_t> exact = with(LetterCase::counts);
  return exact.empty() ? with(LetterCase::ignored) : exact;
}

std::vector<std::size_t> matching_candidates(std::string_view pattern,
                                             std::span<const NameParts> candidates) {
  std::vector<std::size_t> named = named_candidates(pattern, candidates);
  if (!named.empty()) return named;
  return candidates_that(candidates,
                         [&](const NameParts& parts) { return matches_these_parts(pattern, parts); });
}

std::size_t resolve_name(std::string_view text, std::span<const NameParts> candidates, std::string_view what,
                         std::span<const std::string> search_path,
                         const std::function<bool(std::size_t)>& is_left_out) {
  std::vector<std::size_t> found = named_candidates(text, candidates);
  if (found.empty()) throw no_such_name(text, candidates, what);
  if (is_left_out && !std::ranges::all_of(found, is_left_out)) std::erase_if(found, is_left_out);
  for (const std::string& schema : search_path) {
    const auto is_in_schema = [&](std::size_t i) { return candidates[i].front() == schema; };
    if (std::ranges::count_if(found, is_in_schema) == 1) return *std::ranges::find_if(found, is_in_schema);
  }
  if (found.size() == 1) return found.front();
  if (candidates[found[0]] == candidates[found[1]]) {
    throw Error(fmt::format("the query has the {} {} twice; rename one with AS", what, quote_name(text)),
                sqlstate::syntax_or_access_error);
  }
  throw Error(fmt::format("the {} {} could be {} or {}; give more of its name", what, quote_name(text),
                          join_parts(candidates[found[0]]), join_parts(candidates[found[1]])),
              sqlstate::syntax_or_access_error);
}

Error no_such_name(std::string_view text, std::span<const NameParts> candidates, std::string_view what) {
  std::vector<std::string> known_names;
  for (const NameParts& parts : candidates) {
    for (std::size_t count = 1; count <= parts.size(); ++count)
      known_names.push_back(join_parts(std::span(parts).last(count)));
  }
  return Error(fmt::format("there is no {} {}{}", what, quote_name(text), did_you_mean(text, known_names)),
               sqlstate::syntax_or_access_error);
}

std::vector<NameParts> table_candidates(std::span<const Table> tables) {
  std::vector<NameParts> candidates(tables.size());
  std::ranges::transform(tables, candidates.begin(), parts_of_name);
  return candidates;
}

std::vector<NameParts> column_candidates(const Table& table) {
  std::vector<NameParts> candidates(table.columns.size(), parts_of_name(table));
  for (std::size_t i = 0; i < candidates.size(); ++i) candidates[i].push_back(table.columns[i].name);
  return candidates;
}

std::size_t resolve_table(std::string_view text, std::span<const Table> tables,
                          std::span<const std::string> search_path, std::string_view what) {
  return resolve_name(text, table_candidates(tables), what, search_path,
                      [&](std::size_t i) { return tables[i].columns.empty(); });
}

std::vector<std::string_view> split_outside_quotes(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  bool is_quoted = false;
  const auto is_in_part = [&](char c) {
    if (c == '"') is_quoted = !is_quoted;
    return is_quoted || c != separator;
  };
  do {
    parts.push_back(trim(take_while(text, is_in_part)));
  } while (take(text, separator));
  return parts;
}

std::string name_as_typed(std::string_view name) {
  const bool is_plain = name.find_first_of("\".,=:{}") == std::string_view::npos && trim(name) == name;
  return is_plain ? std::string(name) : enclose(name, '"');
}

std::string qualified_as_typed(const QualifiedName& name) {
  return (name.schema.empty() ? "" : name_as_typed(name.schema) + ".") + name_as_typed(name.local);
}

}  // namespace sqlxml
