#include "base/internal/passwords.hpp"

#include <algorithm>
#include <vector>

#include "base/internal/ascii.hpp"

namespace sqlxml {
namespace {

constexpr std::string_view mask = "***";

/// Finds the password in SCHEME://USER:PASSWORD@HOST. If it has an unescaped delimiter such as @ or /, a URL
/// parser cuts it there and may quote one piece, so each piece is added too.
void find_in_url(std::string_view location, std::vector<std::string_view>& found) {
  const std::size_t scheme_end = location.find(":/");
  const std::size_t start =
      scheme_end == std::string_view::npos ? scheme_end : location.find(':', scheme_end + 1);
  const std::size_t end = location.rfind('@');
  if (start == std::string_view::npos || end == std::string_view::npos || end < start) return;
  std::string_view password = location.substr(start + 1, end - start - 1);
  found.push_back(password);
  while (!password.empty()) {
    found.push_back(take_while(password, [](char c) { return !contains("@/?:,&=#", {&c, 1}); }));
    if (!password.empty()) password.remove_prefix(1);
  }
}

/// Finds the passwords in settings such as password=VALUE or PWD={VALUE}.
void find_in_settings(std::string_view location, std::vector<std::string_view>& found) {
  const std::string upper = to_upper(location);
  const char separator = contains(location, "://") ? '&' : ';';
  for (const std::string_view key : {"PASSWORD", "PWD"}) {
    for (std::size_t at = upper.find(key); at != std::string::npos; at = upper.find(key, at + 1)) {
      std::string_view rest = trim_left(location.substr(at + key.size()));
      if (!take(rest, '=')) continue;
      rest = trim_left(rest);
      const bool is_braced = take(rest, '{');
      found.push_back(is_braced ? rest.substr(0, std::min(rest.find("};"), rest.rfind('}')))
                                : rest.substr(0, rest.find(separator)));
    }
  }
}

}  // namespace

std::string hide_passwords(std::string message, std::string_view location) {
  std::vector<std::string_view> passwords;
  find_in_url(location, passwords);
  find_in_settings(location, passwords);
  const auto is_word_at = [&](std::size_t i) {
    return i < message.size() && (is_letter(message[i]) || is_digit(message[i]));
  };
  for (const std::string_view password : passwords) {
    if (password.empty()) continue;
    for (std::size_t at = message.find(password); at != std::string::npos;
         at = message.find(password, at + 1)) {
      // A very short password also occurs inside ordinary words, and masking it there would give it away.
      if (password.size() < 4 && (is_word_at(at - 1) || is_word_at(at + password.size()))) continue;
      message.replace(at, password.size(), mask);
      at += mask.size() - 1;
    }
  }
  return message;
}

}  // namespace sqlxml
