#include "sources/script/src/encodings/server_encodings.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "base/internal/unicode.hpp"

namespace sqlxml::script {
namespace {

// With binary and SQL_ASCII, the server stores the bytes as they are. They are taken for UTF-8 here.
constexpr auto mysql_unicode_forms = std::to_array<ServerEncoding>({
    {"utf8mb4", Layout::utf8},
    {"utf8mb3 utf8", Layout::utf8_of_three_bytes},
    {"binary", Layout::utf8},
    {"ucs2", Layout::ucs2, "UTF-16BE"},
    {"utf16", Layout::utf16, "UTF-16BE"},
    {"utf16le", Layout::utf16, "UTF-16LE"},
    {"utf32", Layout::utf32, "UTF-32BE"},
});
constexpr auto postgresql_unicode_forms = std::to_array<ServerEncoding>({
    {"UTF8 UNICODE", Layout::utf8},
    {"SQL_ASCII", Layout::utf8},
});

/// ICU has no converter near these. PostgreSQL itself cannot convert MULE_INTERNAL to Unicode.
constexpr std::string_view unsupported_of_postgresql = "EUC_JIS_2004 SHIFT_JIS_2004 JOHAB MULE_INTERNAL";

constexpr bool is_byte_in(char byte, unsigned first, unsigned last) {
  return octet(byte) >= first && octet(byte) <= last;
}

constexpr bool is_shift_jis_lead(char byte) {
  return is_byte_in(byte, 0x81, 0x9F) || is_byte_in(byte, 0xE0, 0xFC);
}

/// The size of a code unit in bytes.
constexpr std::size_t code_unit_size(Layout layout) {
  if (layout == Layout::utf32) return 4;
  return layout == Layout::ucs2 || layout == Layout::utf16 ? 2 : 1;
}

/// PostgreSQL compares only the letters and digits of encodings' names.
bool is_same_to_postgresql(std::string_view a, std::string_view b) {
  const auto is_ignored = [](char c) { return !is_letter(c) && !is_digit(c); };
  for (;; a.remove_prefix(1), b.remove_prefix(1)) {
    take_while(a, is_ignored);
    take_while(b, is_ignored);
    if (a.empty() || b.empty()) return a.empty() && b.empty();
    if (to_upper(a.front()) != to_upper(b.front())) return false;
  }
}

using NameComparison = bool (*)(std::string_view, std::string_view);

bool lists_encoding(std::string_view names, std::string_view name, NameComparison is_same) {
  while (!names.empty()) {
    if (is_same(take_while(names, [](char c) { return c != ' '; }), name)) return true;
    take(names, ' ');
  }
  return false;
}

const ServerEncoding* find_encoding(std::span<const ServerEncoding> unicode_forms,
                                    std::span<const ServerEncoding> tables, std::string_view name,
                                    NameComparison is_same) {
  for (const std::span<const ServerEncoding> encodings : {unicode_forms, tables}) {
    for (const ServerEncoding& encoding : encodings) {
      if (lists_encoding(encoding.names, name, is_same)) return &encoding;
    }
  }
  return nullptr;
}

/// The size of the character that `text` starts with, judged by its first bytes. It may exceed that of
/// `text`, which must not be empty.
std::size_t sequence_size(std::string_view text, const ServerEncoding& encoding) {
  const std::uint8_t lead = octet(text.front());
  const std::size_t usual_size = lead < 0x80 ? 1 : 2;
  switch (encoding.layout) {
    case Layout::single_byte: return 1;
    case Layout::double_byte:
    case Layout::big5:
    case Layout::gbk: return usual_size;
    case Layout::euc_jp: return lead == 0x8F ? 3 : usual_size;
    case Layout::euc_tw: return lead == 0x8E ? 4 : usual_size;
    case Layout::shift_jis: return is_shift_jis_lead(text.front()) ? 2 : 1;
    case Layout::gb18030: return lead >= 0x80 && text.size() > 1 && is_digit(text[1]) ? 4 : usual_size;
    case Layout::utf8:
    case Layout::utf8_of_three_bytes: return decode_utf8(text).size;
    case Layout::utf16: {
      const std::size_t high_byte = encoding.converter.ends_with("LE") ? 1 : 0;
      return text.size() > 1 && is_byte_in(text[high_byte], 0xD8, 0xDB) ? 4 : 2;
    }
    case Layout::ucs2:
    case Layout::utf32: break;
  }
  return code_unit_size(encoding.layout);
}

std::uint32_t take_hex_number(std::string_view& text) {
  const std::string_view digits = take_hex_digits(text);
  std::uint32_t number = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), number, 16);
  return number;
}

/// The size of the longest prefix of UTF-8 that has no character of four bytes.
std::size_t three_byte_prefix_size(std::string_view text) {
  // Five vectorized searches are faster than one loop over the bytes.
  for (const char lead : {'\xF0', '\xF1', '\xF2', '\xF3', '\xF4'}) text = text.substr(0, text.find(lead));
  return text.size();
}

}  // namespace

const ServerEncoding& server_encoding(std::string_view server_name, SqlDialect dialect) {
  const ServerEncoding* found = nullptr;
  bool is_unsupported = false;
  if (dialect != SqlDialect::mysql) {
    found = find_encoding(postgresql_unicode_forms, postgresql_tables(), server_name, is_same_to_postgresql);
    is_unsupported = lists_encoding(unsupported_of_postgresql, server_name, is_same_to_postgresql);
  }
  if (found == nullptr && dialect != SqlDialect::postgresql)
    found = find_encoding(mysql_unicode_forms, mysql_tables(), server_name, equal_ignoring_case);
  if (found != nullptr) return *found;
  throw Error(is_unsupported ? fmt::format("the character set {} is not supported; make the dump in UTF-8",
                                           quote_name(server_name))
                             : "unknown character set " + quote_name(server_name),
              sqlstate::invalid_character_set_name);
}

const ServerEncoding& client_encoding(std::string_view server_name, SqlDialect dialect) {
  const ServerEncoding& encoding = server_encoding(server_name, dialect);
  if (code_unit_size(encoding.layout) > 1) {
    throw Error(
        fmt::format("MySQL does not read statements in the character set {}", quote_name(server_name)),
        sqlstate::invalid_character_set_name);
  }
  return encoding;
}

std::string decode_as(std::string_view bytes, std::string_view server_name, SqlDialect dialect) {
  thread_local ServerDecoders decoders;
  const ServerEncoding& encoding = server_encoding(server_name, dialect);
  // MySQL puts zeros in front to make whole code units, so _ucs2 0x41 is "A".
  const std::size_t unit = code_unit_size(encoding.layout);
  std::string padded((unit - bytes.size() % unit) % unit, '\0');
  padded += bytes;
  std::string text;
  decoders.of(encoding).append_as_utf8(text, padded);
  return text;
}

bool starts_with_byte_pair(std::string_view text, Layout layout) {
  if (text.size() < 2) return false;
  const auto is_second_in = [&](unsigned first, unsigned last) {
    return is_byte_in(text[1], 0x40, 0x7E) || is_byte_in(text[1], first, last);
  };
  switch (layout) {
    case Layout::shift_jis: return is_shift_jis_lead(text[0]) && is_second_in(0x80, 0xFC);
    case Layout::big5: return is_byte_in(text[0], 0xA1, 0xF9) && is_second_in(0xA1, 0xFE);
    case Layout::gbk:
    case Layout::gb18030: return is_byte_in(text[0], 0x81, 0xFE) && is_second_in(0x80, 0xFE);
    default: return false;
  }
}

ServerDecoder::ServerDecoder(const ServerEncoding& encoding) : encoding_(encoding) {
  if (encoding.converter.empty()) return;
  nearest_.emplace(encoding.converter);
  for (std::string_view rest = encoding.differences; !rest.empty(); take(rest, ' ')) {
    const std::uint32_t first = take_hex_number(rest);
    const std::uint32_t last = take(rest, '-') ? take_hex_number(rest) : first;
    differences_.push_back({first, last, take(rest, '=') ? char32_t{take_hex_number(rest)} : no_character});
  }
  characters_.assign(encoding.layout == Layout::single_byte ? 0x100 : 0x1'0000, not_looked_up);
  keeps_ascii_ = code_unit_size(encoding.layout) == 1;
  // No text of PostgreSQL's has a zero byte, so that one is left out.
  for (std::uint8_t code = 1; keeps_ascii_ && code < 0x80; ++code)
    keeps_ascii_ = character_of(std::string(1, static_cast<char>(code))) == code;
}

std::size_t ServerDecoder::append_valid_prefix(std::string& out, std::string_view bytes) {
  if (!nearest_) {
    if (encoding_.layout == Layout::utf8_of_three_bytes)
      bytes = bytes.substr(0, three_byte_prefix_size(bytes));
    const std::size_t size = valid_prefix_size(bytes);
    out += bytes.substr(0, size);
    return size;
  }
  std::string_view rest = bytes;
  while (!rest.empty()) {
    const std::size_t size = sequence_size(rest, encoding_);
    const char32_t character = size <= rest.size() ? character_of(rest.substr(0, size)) : no_character;
    if (character == no_character) break;
    append_utf8(out, character);
    rest.remove_prefix(size);
  }
  return bytes.size() - rest.size();
}

void ServerDecoder::append_as_utf8(std::string& out, std::string_view bytes) {
  const std::size_t size = append_valid_prefix(out, bytes);
  if (size < bytes.size()) fail_at(bytes.substr(size));
}

void ServerDecoder::check_utf8_range(std::string_view bytes) const {
  if (encoding_.layout != Layout::utf8_of_three_bytes) return;
  const std::size_t size = three_byte_prefix_size(bytes);
  if (size < bytes.size()) fail_at(bytes.substr(size));
}

char32_t ServerDecoder::character_of(std::string_view sequence) {
  // EUC-TW has a long form for the characters of its first plane too.
  if (encoding_.layout == Layout::euc_tw && sequence.starts_with("\x8E\xA1")) {
    sequence.remove_prefix(2);
    if (octet(sequence.front()) < 0xA1) return no_character;
  }
  std::uint32_t code = 0;
  for (const char byte : sequence) code = code << 8U | octet(byte);
  if (sequence.size() > 2) return look_up(sequence, code);
  if (characters_[code] == not_looked_up) characters_[code] = look_up(sequence, code);
  return characters_[code];
}

char32_t ServerDecoder::look_up(std::string_view sequence, std::uint32_t code) {
  const auto run = std::ranges::lower_bound(differences_, code, {}, &Run::last_code);
  if (run == differences_.end() || code < run->first_code)
    return nearest_->decode_character(sequence).value_or(no_character);
  return run->first_character == no_character ? no_character
                                              : run->first_character + (code - run->first_code);
}

void ServerDecoder::fail_at(std::string_view rest) const {
  std::string sequence;
  for (const char byte : rest.substr(0, sequence_size(rest, encoding_)))
    sequence += fmt::format("{:02X}", octet(byte));
  throw Error(fmt::format("the text is not valid {}, which has no character 0x{}",
                          encoding_.names.substr(0, encoding_.names.find(' ')), sequence),
              sqlstate::character_not_in_repertoire);
}

}  // namespace sqlxml::script
