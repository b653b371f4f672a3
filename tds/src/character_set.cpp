#include "tds/src/character_set.hpp"

#include "base/internal/ascii.hpp"
#include "base/internal/unicode.hpp"

namespace sqlxml::tds {
namespace {

/// Translates the server's names that ICU does not know.
std::string_view icu_name(std::string_view name, bool is_microsoft) {
  if (name == "iso_1" || name == "ascii_8") return is_microsoft ? "windows-1252" : "ISO-8859-1";
  if (name == "iso15") return "ISO-8859-15";
  if (name == "eucgb") return "GB2312";
  if (name == "eucksc") return "EUC-KR";
  return name;
}

}  // namespace

CharacterSet::CharacterSet(std::string_view name, bool is_microsoft) {
  const std::string lower = to_lower(name);
  if (lower != "utf8" && lower != "utf-8") transcoder_.emplace(icu_name(lower, is_microsoft));
}

bool CharacterSet::is_known(std::string_view name) {
  return Transcoder::knows(icu_name(to_lower(name), false));
}

std::string_view CharacterSet::to_utf8(std::string_view text, std::string& scratch) {
  if (!transcoder_ || is_ascii(text)) return text;
  scratch.clear();
  transcoder_->append_as_utf8(scratch, text);
  return scratch;
}

std::string_view CharacterSet::from_utf8(std::string_view text, std::string& scratch) {
  if (!transcoder_ || is_ascii(text)) return text;
  scratch.clear();
  transcoder_->append_from_utf8(scratch, text);
  return scratch;
}

std::string CharacterSet::to_utf8(std::string_view text) {
  std::string scratch;
  return std::string(to_utf8(text, scratch));
}

std::string CharacterSet::from_utf8(std::string_view text) {
  std::string scratch;
  return std::string(from_utf8(text, scratch));
}

}  // namespace sqlxml::tds
