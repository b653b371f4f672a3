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
  /// For the library's own use: the longest prefix of `text` for which `is_plain` holds.
  static Text plain_prefix_of(std::string_view text);

  /// For the library's own use: valid UTF-8 that may have control characters. It must reach no writer.
  static Text with_controls(std::string_view utf8);

  std::string_view view() const { return view_; }

  /// For the library's own use: whether the text is all printable ASCII other than & < > and ", and so needs
  /// no escaping.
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

/// A typed value: the content of an element or attribute. Each alternative has exactly one text form. A
/// binary format stores the type if it has a token that reads back as that same text, and otherwise stores
/// the text.
using Atom = std::variant<Text, bool, std::int16_t, std::int32_t, std::int64_t, std::uint64_t, float, double,
                          Decimal, Binary, Date, ZonedDate, Time, Timestamp, Uuid>;

/// Appends the text form, unescaped.
void append_text(std::string& out, const Atom& atom);

std::string to_string(const Atom& atom);

}  // namespace sqlxml
