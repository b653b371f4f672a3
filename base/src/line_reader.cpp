#include "base/internal/line_reader.hpp"

namespace sqlxml {

std::optional<std::string_view> LineReader::next() {
  std::optional<std::string_view> line = input_.utf8().read_line();
  if (!line) return std::nullopt;
  if (!has_crlf_) has_crlf_ = line->ends_with('\r');
  if (*has_crlf_ && line->ends_with('\r')) line->remove_suffix(1);
  return line;
}

}  // namespace sqlxml
