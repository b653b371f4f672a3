#include "sources/internal/url_text.hpp"

#include "base/internal/ascii.hpp"

namespace sqlxml {

std::string_view take_until(std::string_view& text, char end) {
  const std::string_view part = take_while(text, [&](char c) { return c != end; });
  take(text, end);
  return part;
}

std::string percent_decoded(std::string_view text) {
  std::string plain;
  for (;; text.remove_prefix(2)) {
    plain += take_while(text, [](char c) { return c != '%'; });
    if (!take(text, '%')) return plain;
    const bool is_byte = text.size() >= 2 && hex_value(text[0]) >= 0 && hex_value(text[1]) >= 0;
    if (!is_byte || text.starts_with("00"))
      throw Error::usage("in a URL, % must be followed by two hex digits, other than 00");
    plain += static_cast<char>(hex_value(text[0]) * 16 + hex_value(text[1]));
  }
}

std::size_t url_choice(std::string_view name, const std::string& value,
                       const std::vector<std::string>& words) {
  std::string list;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (words[i] == value) return i;
    list.append(i == 0 ? "" : " or ").append(words[i]);
  }
  throw Error::usage(fmt::format("the URL's {} takes {}, not {}{}", name, list, quote_value(value),
                                 did_you_mean(value, words)));
}

}  // namespace sqlxml
