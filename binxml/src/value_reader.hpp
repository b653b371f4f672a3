#pragma once

#include <memory>
#include <string>

#include "base/internal/transcoder.hpp"
#include "binxml/src/name_reader.hpp"
#include "binxml/src/tokens.hpp"
#include "sqlxml/binxml/binxml.hpp"
#include "xml/internal/binary_input.hpp"

namespace sqlxml::binxml {

inline constexpr unsigned mb32_bits = 31;
inline constexpr unsigned mb64_bits = 63;

/// Decodes atomic values (MS-BINXML 2.3 and 2.4). A result is valid until the next read, either through this
/// object or directly from the input.
class ValueReader {
 public:
  explicit ValueReader(BinaryInput& in) : in_(in) {}

  /// Reads the payload that follows `token`.
  Atom read(Token token, BinXmlVersion version, NameReader& names);

  /// Reads a counted UTF-16 string (2.3.8), and returns it as UTF-8.
  std::string_view textdata(unsigned length_bits = mb32_bits);

 private:
  Decimal decimal();
  Binary binary(unsigned length_bits, BinaryEncoding encoding);
  std::string_view code_page_text(unsigned length_bits);

  BinaryInput& in_;
  std::string text_;
  std::uint32_t code_page_ = 0;
  std::unique_ptr<Transcoder> transcoder_;  ///< For `code_page_`.
};

}  // namespace sqlxml::binxml
