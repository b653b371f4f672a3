#pragma once

#include <optional>
#include <string_view>

namespace sqlxml::captures {

/// A kind of input that is not a document.
struct ForeignInput {
  std::string_view name;      ///< Completes "this is".
  std::string_view advice{};  ///< May be empty.
};

/// What an input that begins with `start` is, if it has a well-known signature or is text. The caller must
/// have ruled out text XML, and should rule out MC-NBFX, which can start like most of these.
std::optional<ForeignInput> identify_foreign_input(std::string_view start);

}  // namespace sqlxml::captures
