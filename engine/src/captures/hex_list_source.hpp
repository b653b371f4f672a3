#pragma once

#include <optional>

#include "engine/src/captures/sample.hpp"
#include "engine/src/captures/text_decoder.hpp"

namespace sqlxml::captures {

/// Decodes hex bytes that are written one by one: `40-01`, `40:01`, `0x40, 0x1` or `\x40\x01`. They may be
/// the items of one or more arrays in C, as Wireshark and `xxd -i` write them.
class HexListSource final : public TextDecoder {
 public:
  /// Whether the sample, which is UTF-8, starts with such a list.
  static bool matches(Sample text);

  explicit HexListSource(ByteSource& text) : TextDecoder(text, "hex") {}

 private:
  enum class Place { start, in_list, in_array, between_arrays };

  bool decode_some(std::string& out) override;
  void skip_space_and_comments();
  char read_byte();
  /// Reads up to an array's opening brace, or to the end of a statement.
  void read_declaration();
  void start_array(std::string_view declaration);
  void check_size(std::string_view declared_digits) const;

  Place place_ = Place::start;
  std::uint64_t item_count_ = 0;  ///< Of the latest array.
  std::string declared_size_;     ///< The digits in that array's brackets, if any.
  std::optional<char> peer_;      ///< The digit in Wireshark's name for an array, which gives the sender.
};

}  // namespace sqlxml::captures
