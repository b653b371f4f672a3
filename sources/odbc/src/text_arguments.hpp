#pragma once

// Text on its way into and out of ODBC's functions, each of which has a narrow and a wide form.

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include <sqlext.h>

namespace sqlxml::odbc {

enum class TextEncoding {
  wide,
  utf8,  ///< The driver's narrow text is known to be UTF-8.
};

/// Text that a function takes. It converts to the pointer of either form, which is null if the text is empty.
class TextArgument {
 public:
  /// The length to pass along with it.
  static constexpr SQLSMALLINT terminated = SQL_NTS;

  explicit TextArgument(std::string_view utf8);

  operator SQLCHAR*() { return utf8_.empty() ? nullptr : reinterpret_cast<SQLCHAR*>(utf8_.data()); }
  operator SQLWCHAR*() { return utf8_.empty() ? nullptr : units_.data(); }

 private:
  std::string utf8_;
  std::vector<SQLWCHAR> units_;
};

/// Room for a name or a message that a function writes. It converts to the pointer of either form.
class TextBuffer {
 public:
  /// The length to pass along with it, where a function counts characters and where it counts bytes.
  static constexpr SQLSMALLINT capacity = 2048;
  static constexpr SQLSMALLINT capacity_bytes = capacity * sizeof(SQLWCHAR);

  explicit TextBuffer(TextEncoding encoding) : encoding_(encoding) {}

  operator SQLCHAR*() { return reinterpret_cast<SQLCHAR*>(units_.data()); }
  operator SQLWCHAR*() { return units_.data(); }
  SQLPOINTER untyped() { return units_.data(); }

  /// Not every driver says that it ran out of room.
  bool may_be_cut() const { return length() >= capacity - 1; }

  std::string to_utf8() const;

 private:
  /// Up to the first zero, since drivers disagree on the unit of the length that they report.
  std::size_t length() const;

  TextEncoding encoding_;
  /// There is room for a driver that takes a count of bytes for one of characters.
  std::array<SQLWCHAR, capacity_bytes + 1> units_{};
};

}  // namespace sqlxml::odbc
