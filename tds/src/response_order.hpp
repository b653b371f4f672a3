#pragma once

#include <optional>

#include <fmt/core.h>

#include "tds/internal/tokens.hpp"

namespace sqlxml::tds {

/// Checks the order of a response's tokens. It throws at any order in which rows could be lost unnoticed,
/// such as a response that ends without its final DONE.
class ResponseOrder {
 public:
  void check(const Token& token) {
    if (const auto* names = std::get_if<ColumnNames>(&token)) {
      name_count_ = names->names.size();
      is_in_result_ = is_complete_ = false;
    } else if (const auto* formats = std::get_if<ColumnFormats>(&token)) {
      const std::size_t count = formats->columns.size();
      if (name_count_.value_or(count) != count)
        throw Error(fmt::format("the server sent {} names for {} columns", *name_count_, count));
      *this = {};
      is_in_result_ = true;
    } else if (std::holds_alternative<Row>(token) && !is_in_result_) {
      throw Error("the server sent a row outside a result");
    } else if (const auto* done = std::get_if<Done>(&token)) {
      is_in_result_ = false;
      is_complete_ = (done->status & (Done::more | Done::acknowledges_attention)) == 0;
    }
  }

  void check_end() const {
    if (!is_complete_) throw Error("the server's response ends before it is complete");
  }

 private:
  std::optional<std::size_t> name_count_;
  bool is_in_result_ = false;
  bool is_complete_ = false;
};

}  // namespace sqlxml::tds
