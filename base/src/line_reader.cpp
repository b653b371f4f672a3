#include "base/src/line_reader.hpp"

namespace sqlxml {

std::optional<std::string_view> LineReader::next() {
  InputBuffer& in = input_.utf8();
  std::size_t searched = 0;
  std::size_t end = std::string_view::npos;
  while (end == std::string_view::npos && in.peek(searched + 1).size() > searched) {
    end = in.buffered().find('\n', searched);
    searched = in.buffered().size();
  }
  if (searched == 0) return std::nullopt;
  std::string_view line = in.buffered().substr(0, end);
  in.skip(std::min(line.size() + 1, searched));
  if (!has_crlf_) has_crlf_ = line.ends_with('\r');
  if (*has_crlf_ && line.ends_with('\r')) line.remove_suffix(1);
  return line;
}

}  // namespace sqlxml
