#pragma once

#include <string>

#include "sqlxml/nbfx/nbfx.hpp"
#include "xml/internal/binary_input.hpp"

namespace sqlxml::nbfx {

/// Reads strings, either literal or by their dictionary ids. A result is valid until the next read.
class StringReader {
 public:
  StringReader(BinaryInput& in, NbfxOptions options, DiagnosticHandler on_warning)
      : in_(in), options_(std::move(options)), on_warning_(std::move(on_warning)) {}

  /// Reads a String (MC-NBFX 2.1.3): a length, and then UTF-8.
  std::string_view string();
  /// Reads a DictionaryString (2.1.4), which is an id, and looks it up.
  std::string_view dictionary_string();

  bool has_session() const { return options_.session != nullptr; }
  /// Reads the MC-NBFSE table at the start of a message, and adds its strings to the session.
  void read_string_table();

 private:
  BinaryInput& in_;
  NbfxOptions options_;
  DiagnosticHandler on_warning_;
  std::string stand_in_;  ///< The text `strN` for the latest unknown id. Empty until there has been one.
};

}  // namespace sqlxml::nbfx
