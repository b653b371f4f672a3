#pragma once

#include <string>

#include "sqlxml/nbfx/nbfx.hpp"
#include "xml/internal/binary_input.hpp"

namespace sqlxml::nbfx {

/// Reads strings, spelt out or by their ids. A result is valid until the next read.
class StringReader {
 public:
  StringReader(BinaryInput& in, NbfxOptions options, DiagnosticHandler on_warning)
      : in_(in), options_(std::move(options)), on_warning_(std::move(on_warning)) {}

  /// 2.1.3.
  std::string_view string();
  /// 2.1.4.
  std::string_view dictionary_string();

  bool has_session() const { return options_.session != nullptr; }
  /// The table of MC-NBFSE that opens a message.
  void read_string_table();

 private:
  BinaryInput& in_;
  NbfxOptions options_;
  DiagnosticHandler on_warning_;
  std::string stand_in_;  ///< The latest `strN`.
};

}  // namespace sqlxml::nbfx
