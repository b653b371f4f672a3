#pragma once

#include "engine/src/captures/sample.hpp"
#include "engine/src/captures/text_decoder.hpp"

namespace sqlxml::captures {

/// Decodes base64 in either alphabet of RFC 4648, with white space anywhere and with or without padding. More
/// base64 may follow the padding, as when each message was encoded by itself.
class Base64Source final : public TextDecoder {
 public:
  /// Whether the sample, which is UTF-8, looks like base64 rather than like words.
  static bool matches(Sample text);

  explicit Base64Source(ByteSource& text) : TextDecoder(text, "base64") {}

 private:
  bool decode_some(std::string& out) override;
  /// Returns false, and changes nothing, if `c` cannot come next.
  bool accept(char c, std::string& out);

  unsigned bits_ = 0;  ///< The bits that do not fill a byte yet.
  unsigned bit_count_ = 0;
  bool expects_padding_ = false;  ///< The first of two padding characters has been read.
};

}  // namespace sqlxml::captures
