#include "engine/src/captures/mysql_dump_source.hpp"

#include <algorithm>

#include "base/internal/ascii.hpp"

namespace sqlxml::captures {
namespace {

constexpr std::string_view dump_declaration = R"(<?xml version="1.0"?>)";
constexpr std::string_view field_tag_start = "<field ";

}  // namespace

bool MysqlDumpSource::matches(std::string_view start) {
  if (!take(start, dump_declaration) || !(take(start, "\n") || take(start, "\r\n"))) return false;
  start = trim_left(start);
  return start.starts_with("<mysqldump ") || start.starts_with("<resultset statement=");
}

MysqlDumpSource::MysqlDumpSource(InputBuffer& dump)
    : dump_(dump), has_crlf_(dump.peek(dump_declaration.size() + 1).ends_with('\r')) {}

std::size_t MysqlDumpSource::read(std::span<char> buffer) {
  if (unread_.empty() && !convert_some()) return 0;
  const std::size_t size = unread_.copy(buffer.data(), buffer.size());
  unread_.remove_prefix(size);
  return size;
}

bool MysqlDumpSource::convert_some() {
  constexpr std::size_t block_bytes = std::size_t{64} * 1024;
  const std::string_view text = dump_.peek(block_bytes + field_tag_start.size());
  const std::size_t size = std::min(text.size(), block_bytes);
  converted_.clear();
  convert(text, size);
  dump_.skip(size);
  unread_ = converted_;
  return size > 0;
}

/// Converts the first `size` bytes, and may look at the rest. The programs escape < and > in names and
/// values.
void MysqlDumpSource::convert(std::string_view text, std::size_t size) {
  std::size_t copied = 0;
  for (std::size_t i = 0; i < size; ++i) {
    const char c = text[i];
    if (c == '<') {
      place_ = text.substr(i).starts_with(field_tag_start) ? Place::field_tag : Place::between_tags;
    } else if (c == '>' && place_ == Place::field_tag) {
      place_ = (i == 0 ? previous_ : text[i - 1]) == '/' ? Place::between_tags : Place::value;
    } else if (octet(c) < ' ' && place_ == Place::value && c != '\t' && c != '\n' &&
               !(has_crlf_ && text.substr(i).starts_with("\r\n"))) {
      converted_.append(text, copied, i - copied).append("&#" + std::to_string(octet(c)) + ";");
      copied = i + 1;
    }
  }
  converted_.append(text, copied, size - copied);
  if (size > 0) previous_ = text[size - 1];
}

}  // namespace sqlxml::captures
