#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "sqlxml/base/scalars.hpp"

namespace sqlxml {

/// A view of UTF-8 that has been checked to hold only XML 1.0 characters, so no writer checks it again.
class Text {
 public:
  Text() = default;
  /// Throws at the first character that XML forbids, or at broken UTF-8.
  explicit Text(std::string_view utf8);
  static std::optional<Text> if_valid(std::string_view utf8);
  /// Internal: as much of the start of `text` as is plain.
  static Text plain_prefix_of(std::string_view text);

  std::string_view view() const { return view_; }

  /// Internal: whether it is all printable ASCII, without any of & < > and ".
  bool is_plain() const { return is_plain_; }

 private:
  std::string_view view_;
  bool is_plain_ = true;
};

struct Binary {
  Bytes bytes{};
  BinaryEncoding encoding = BinaryEncoding::base64;
  bool is_udt = false;  ///< Whether it was read from an SQL-UDT token of MS-BINXML.
};

struct ZonedDate {
  Date date{};
  Zone zone{};
};

/// The content of an element or attribute. Each alternative has one text form, and a binary format keeps
/// the type where it has a token that reads back as that text.
using Atom = std::variant<Text, bool, std::int16_t, std::int32_t, std::int64_t, std::uint64_t, float, double,
                          Decimal, Binary, Date, ZonedDate, Time, Timestamp, Uuid>;

/// Appends the text form, unescaped.
void append_text(std::string& out, const Atom& atom);

std::string to_string(const Atom& atom);

}  // namespace sqlxml
