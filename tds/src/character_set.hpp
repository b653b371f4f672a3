#pragma once

#include <optional>
#include <string>

#include "base/internal/transcoder.hpp"

namespace sqlxml::tds {

/// Converts between UTF-8 and the character set of a connection.
class CharacterSet {
 public:
  /// Takes the server's name for it, such as iso_1 or cp850. Throws for an unknown one.
  CharacterSet(std::string_view name, bool is_microsoft);
  static bool is_known(std::string_view name);

  // These throw at a character that cannot be converted. The result is a view of `text` or of `scratch`.
  std::string_view to_utf8(std::string_view text, std::string& scratch);
  std::string_view from_utf8(std::string_view text, std::string& scratch);

  std::string to_utf8(std::string_view text);
  std::string from_utf8(std::string_view text);

 private:
  std::optional<Transcoder> transcoder_;  ///< Unset for UTF-8.
};

}  // namespace sqlxml::tds
