// What the URLs of several databases have in common.
#pragma once

#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/core.h>

#include "base/internal/messages.hpp"
#include "base/internal/number_text.hpp"

namespace sqlxml {

/// Consumes `text` through the first `end`, and returns what came before it.
std::string_view take_until(std::string_view& text, char end);

/// Throws a usage error for a bad escape. The message does not quote the text, which may be a password.
std::string percent_decoded(std::string_view text);

template <class Integer>
Integer url_number(std::string_view name, std::string_view value) {
  const std::optional<Integer> number = parse_integer<Integer>(value);
  if (!number) {
    throw Error::usage(fmt::format("the URL's {} takes a whole number up to {}, not {}", name,
                                   std::numeric_limits<Integer>::max(), quote_value(value)));
  }
  return *number;
}

/// The index of `value` in `words`. Throws a usage error if it is not there.
std::size_t url_choice(std::string_view name, const std::string& value,
                       const std::vector<std::string>& words);

}  // namespace sqlxml
