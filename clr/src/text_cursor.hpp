#pragma once

#include <string>
#include <string_view>

#include "sqlxml/base/error.hpp"

namespace sqlxml::clr {

/// The place of `rest`, which is a view into `text`, as a column counted in characters.
Position position_in(std::string_view text, std::string_view rest);

/// Says that `wanted` should have come at `rest`, which is the end of `text`.
[[noreturn]] void fail_expecting(std::string_view wanted, std::string_view text, std::string_view rest);

/// Reads words and the marks ( ) , and =, with any white space between them.
class TextCursor {
 public:
  explicit TextCursor(std::string_view text);

  /// The next word, which is empty at a mark or at the end.
  std::string_view word() const { return word_; }
  std::string_view take_word();
  /// Takes the next word if it is `keyword`, in any case.
  bool take_keyword(std::string_view keyword);

  bool is_at(char mark) const { return rest_.starts_with(mark); }
  bool take(char mark);
  void expect(char mark);
  void expect_end() const;

  /// That of what comes next.
  Position position() const { return position_in(text_, rest_); }
  /// That of what was last taken.
  Position last_position() const { return position_in(text_, last_); }
  [[noreturn]] void fail_expecting(std::string_view wanted) const;

 private:
  void advance(std::size_t size);

  std::string_view text_;
  std::string_view last_;
  std::string_view rest_;
  std::string_view word_;
};

}  // namespace sqlxml::clr
