#include "tests/support/tsv.hpp"

#include <stdexcept>

#include "tests/support/files.hpp"

namespace sqlxml::test {
namespace {

std::string unescape_cell(std::string_view cell) {
  constexpr std::string_view letters = "\\nrt0";
  constexpr std::string_view meanings{"\\\n\r\t\0", letters.size()};
  std::string text;
  for (std::size_t i = 0; i < cell.size(); ++i) {
    const char next = cell[i] == '\\' && i + 1 < cell.size() ? cell[i + 1] : ' ';
    if (next == 'x') {
      text += from_hex(cell.substr(i + 2, 2));
      i += 3;
    } else if (const std::size_t known = letters.find(next); known != std::string_view::npos) {
      text += meanings[known];
      ++i;
    } else {
      text += cell[i];
    }
  }
  return text;
}

}  // namespace

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts(1);
  for (const char c : text) {
    if (c == separator) {
      parts.emplace_back();
    } else {
      parts.back() += c;
    }
  }
  return parts;
}

std::vector<TsvRow> read_tsv(const std::filesystem::path& path) {
  std::vector<std::string> header;
  std::vector<TsvRow> rows;
  for (const std::string& line : split(read_file(path), '\n')) {
    if (line.empty() || line.starts_with('#')) continue;
    std::vector<std::string> cells = split(line, '\t');
    if (header.empty()) {
      header = cells;
      continue;
    }
    if (cells.size() > header.size()) throw std::runtime_error("too many cells in " + line);
    cells.resize(header.size());
    TsvRow& row = rows.emplace_back();
    for (std::size_t i = 0; i < header.size(); ++i) row[header[i]] = unescape_cell(cells[i]);
  }
  if (rows.empty()) throw std::runtime_error(path.string() + " has no rows");
  return rows;
}

}  // namespace sqlxml::test
