#pragma once

// Buffers for the text that ODBC's functions take and return. Each such function has a narrow and a wide
// form.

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

/// Text to pass to a function. It converts to a narrow or a wide pointer, which is null if the text is empty.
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

/// A buffer for a name or a message that a function returns. It converts to a narrow or a wide pointer.
class TextBuffer {
 public:
  /// The length to pass with the buffer: `capacity` if the function counts characters, `capacity_bytes` if it
  /// counts bytes.
  static constexpr SQLSMALLINT capacity = 2048;
  static constexpr SQLSMALLINT capacity_bytes = capacity * sizeof(SQLWCHAR);

  explicit TextBuffer(TextEncoding encoding) : encoding_(encoding) {}

  operator SQLCHAR*() { return reinterpret_cast<SQLCHAR*>(units_.data()); }
  operator SQLWCHAR*() { return units_.data(); }
  SQLPOINTER untyped() { return units_.data(); }

  /// Whether the text fills the buffer. Not every driver reports that it truncated the text.
  bool may_be_cut() const { return length() >= capacity - 1; }

  std::string to_utf8() const;

 private:
  /// The length up to the first zero. The length that drivers report is not used, since they disagree on its
  /// unit.
  std::size_t length() const;

  TextEncoding encoding_;
  /// Twice the needed size, in case a driver mistakes `capacity_bytes` for a number of characters.
  std::array<SQLWCHAR, capacity_bytes + 1> units_{};
};

}  // namespace sqlxml::odbc
