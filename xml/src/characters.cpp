#include "xml/internal/characters.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/sqlstate.hpp"

namespace sqlxml {
namespace {

constexpr auto ncname_start = std::to_array<CodePointRange>({{'A', 'Z'},
                                                             {'_', '_'},
                                                             {'a', 'z'},
                                                             {0xC0, 0xD6},
                                                             {0xD8, 0xF6},
                                                             {0xF8, 0x2FF},
                                                             {0x370, 0x37D},
                                                             {0x37F, 0x1FFF},
                                                             {0x200C, 0x200D},
                                                             {0x2070, 0x218F},
                                                             {0x2C00, 0x2FEF},
                                                             {0x3001, 0xD7FF},
                                                             {0xF900, 0xFDCF},
                                                             {0xFDF0, 0xFFFD},
                                                             {0x10000, 0xEFFFF}});

constexpr auto ncname_later_only =
    std::to_array<CodePointRange>({{'-', '.'}, {'0', '9'}, {0xB7, 0xB7}, {0x300, 0x36F}, {0x203F, 0x2040}});

}  // namespace

bool is_in(std::span<const CodePointRange> ranges, char32_t c) {
  const auto range = std::ranges::lower_bound(ranges, c, {}, &CodePointRange::last);
  return range != ranges.end() && range->first <= c;
}

bool is_ncname(std::string_view name) {
  for (std::size_t at = 0; at < name.size();) {
    const auto [c, size, is_valid] = decode_utf8(name.substr(at));
    if (!is_valid || !(is_in(ncname_start, c) || (at > 0 && is_in(ncname_later_only, c)))) return false;
    at += size;
  }
  return !name.empty();
}

std::size_t find_invalid_character(std::string_view text) {
  // Indentation comes here once for each element of a document.
  if (trim_left(text).empty()) return std::string_view::npos;
  const std::size_t size = valid_prefix_size(text, is_xml_character);
  return size == text.size() ? std::string_view::npos : size;
}

Error invalid_character_error(std::string_view text, std::size_t at, std::string_view advice) {
  const Utf8Character found = decode_utf8(text.substr(at));
  if (!found.is_valid) {
    return Error(
        fmt::format("byte {} of the text, 0x{:02X}, is not valid UTF-8{}", at + 1, octet(text[at]), advice),
        sqlstate::character_not_in_repertoire);
  }
  return Error(fmt::format("character {} of the text, U+{:04X}, is not allowed in XML{}",
                           count_characters(text.substr(0, at)) + 1, std::uint32_t{found.code_point}, advice),
               sqlstate::invalid_xml_character);
}

}  // namespace sqlxml
