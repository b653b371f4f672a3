#include "sqlxml/nbfx/dictionary.hpp"

#include <charconv>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/line_reader.hpp"
#include "base/internal/messages.hpp"
#include "nbfx/src/nbfs_strings.hpp"
#include "nbfx/src/records.hpp"
#include "sqlxml/xml/atom.hpp"

namespace sqlxml {
namespace {

/// Parses an id in decimal, or in hex after 0x, which is how MC-NBFS lists them.
std::optional<std::uint32_t> parse_id(std::string_view text) {
  const int base = take(text, "0x") ? 16 : 10;
  std::uint32_t id = 0;
  const auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), id, base);
  if (problem != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return id;
}

void add_line(NbfxDictionary& dictionary, std::string_view line) {
  const std::size_t tab = line.find('\t');
  const std::optional<std::uint32_t> id = parse_id(trim(line.substr(0, tab)));
  if (!id || tab == std::string_view::npos)
    throw Error(quote_value(line) + " is not an id, a tab and a string");
  if (contains(line, "\r"))
    throw Error("a line ends in a carriage return alone; save the file with LF or CRLF");
  dictionary.add(*id, Text(line.substr(tab + 1)).view());
}

}  // namespace

NbfxDictionary NbfxDictionary::nbfs() {
  NbfxDictionary dictionary;
  for (const std::string_view string : nbfx::nbfs_strings()) {
    dictionary.add(static_cast<std::uint32_t>(2 * dictionary.size()), string);
  }
  return dictionary;
}

NbfxDictionary NbfxDictionary::read(ByteSource& source) {
  NbfxDictionary dictionary;
  LineReader lines(source);
  std::uint64_t number = 0;
  while (const std::optional<std::string_view> line = lines.next()) {
    ++number;
    const bool is_heading = number == 1 && to_lower(*line).starts_with("id\t");
    if (is_heading || trim(*line).empty()) continue;
    with_position({.file = source.name(), .line = number}, [&] { add_line(dictionary, *line); });
  }
  return dictionary;
}

void NbfxDictionary::add(std::uint32_t id, std::string_view string) {
  if (id > nbfx::max_int31) throw Error(fmt::format("the id {} has more than 31 bits", id));
  const auto [entry, is_new] = strings_.emplace(id, string);
  if (entry->second != string)
    throw Error(fmt::format("the id {} stands for {} already", id, quote_value(entry->second)));
  if (!is_new) return;
  ids_.emplace(string, id);
  string_bytes_ += string.size();
}

std::optional<std::string_view> NbfxDictionary::string_of(std::uint32_t id) const {
  const auto found = strings_.find(id);
  if (found == strings_.end()) return std::nullopt;
  return found->second;
}

std::optional<std::uint32_t> NbfxDictionary::id_of(std::string_view string) const {
  const auto found = ids_.find(string);
  if (found == ids_.end()) return std::nullopt;
  return found->second;
}

}  // namespace sqlxml
