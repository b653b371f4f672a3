#include "base/internal/messages.hpp"

#include <algorithm>
#include <vector>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/unicode.hpp"

namespace sqlxml {
namespace {

constexpr std::size_t quoted_value_bytes = 40;

/// The number of insertions, deletions, replacements and swaps of adjacent characters that turn `a` into `b`.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> two_back(b.size() + 1);
  std::vector<std::size_t> previous(b.size() + 1);
  std::vector<std::size_t> current(b.size() + 1);
  for (std::size_t j = 0; j <= b.size(); ++j) previous[j] = j;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    current[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
      current[j] = std::min({previous[j] + 1, current[j - 1] + 1, replaced});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        current[j] = std::min(current[j], two_back[j - 2] + 1);
      }
    }
    two_back.swap(previous);
    previous.swap(current);
  }
  return previous[b.size()];
}

}  // namespace

std::string printable(std::string_view text) {
  std::string out;
  while (!text.empty()) {
    const Utf8Character next = decode_utf8(text);
    const bool is_control = next.code_point < 0x20 || (next.code_point >= 0x7F && next.code_point < 0xA0);
    if (next.is_valid && !is_control) {
      out += text.substr(0, next.size);
    } else {
      for (const char c : text.substr(0, next.size)) out += fmt::format("\\x{:02X}", octet(c));
    }
    text.remove_prefix(next.size);
  }
  return out;
}

std::string as_one_line(std::string_view text) {
  std::string line;
  for (text = trim_left(text); !text.empty(); text = trim_left(text)) {
    if (!line.empty()) line += ' ';
    line += trim(take_while(text, [](char c) { return c != '\n'; }));
  }
  return line;
}

std::string enclose(std::string_view text, char mark) {
  std::string out(1, mark);
  for (const char c : text) out.append(c == mark ? 2 : 1, c);
  return out + mark;
}

std::string quote_name(std::string_view name) { return enclose(printable(name), '"'); }

std::string quote_value(std::string_view value) {
  const std::string_view start = utf8_prefix(value, quoted_value_bytes);
  return enclose(printable(start) + (start.size() < value.size() ? "..." : ""), '\'');
}

std::string did_you_mean(std::string_view wrong, std::span<const std::string> candidates) {
  const std::string* best = nullptr;
  std::size_t best_distance = std::max<std::size_t>(2, wrong.size() / 3) + 1;
  for (const std::string& candidate : candidates) {
    const std::size_t distance = edit_distance(to_upper(wrong), to_upper(candidate));
    if (distance < best_distance && distance < std::max(wrong.size(), candidate.size())) {
      best = &candidate;
      best_distance = distance;
    }
  }
  return best == nullptr ? "" : fmt::format("; did you mean {}?", quote_name(*best));
}

}  // namespace sqlxml
