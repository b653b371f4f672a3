#pragma once

#include <algorithm>
#include <string_view>

#include "base/internal/ascii.hpp"

// The ways to ask whether something is in a list.
namespace sqlxml {

/// Whether a container has an item that equals `value`. For a substring, see `contains` in ascii.hpp.
template <class Range, class Item>
constexpr bool has_item(const Range& items, const Item& value) {
  return std::ranges::find(items, value) != std::ranges::end(items);
}

/// Whether `word` is one of `words`, which are separated by spaces: `is_one_of(name, "CHR NCHR CHAR")`.
/// A list of phrases needs another separator.
constexpr bool is_one_of(std::string_view word, std::string_view words, char separator = ' ') {
  if (word.empty() || word.find(separator) != std::string_view::npos) return false;
  for (std::size_t at = words.find(word); at != std::string_view::npos; at = words.find(word, at + 1)) {
    const std::size_t end = at + word.size();
    if ((at == 0 || words[at - 1] == separator) && (end == words.size() || words[end] == separator))
      return true;
  }
  return false;
}

/// The same, whatever the case of the ASCII letters in `word`. `capitals` must be in upper case.
inline bool is_one_of_in_any_case(std::string_view word, std::string_view capitals) {
  return is_one_of(to_upper(word), capitals);
}

}  // namespace sqlxml
