#pragma once

#include <string>
#include <string_view>

#include "base/internal/input_buffer.hpp"

namespace sqlxml::captures {

/// Makes the control characters in the values of `mysqldump --xml` and `mysql --xml` into references.
///
/// Those programs write a value's bytes as they are. An XML parser would refuse most control characters, and
/// would turn a carriage return into a line feed.
class MysqlDumpSource final : public ByteSource {
 public:
  /// Whether the first bytes are those that the programs write.
  static bool matches(std::string_view start);

  /// `dump` must outlive this, and must be at its start.
  explicit MysqlDumpSource(InputBuffer& dump);

  std::size_t read(std::span<char> buffer) override;
  std::string name() const override { return dump_.name(); }

 private:
  enum class Place { between_tags, field_tag, value };

  bool convert_some();
  void convert(std::string_view text, std::size_t size);

  InputBuffer& dump_;
  /// On Windows, each line feed gets a carriage return before it, which is no part of the value.
  bool has_crlf_;
  Place place_ = Place::between_tags;
  char previous_ = 0;
  std::string converted_;
  std::string_view unread_;  ///< The end of `converted_`.
};

}  // namespace sqlxml::captures
