#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "sqlxml/base/error.hpp"

namespace sqlxml::sqlite {

/// An error that SQLite reported, with its primary result code.
class SqliteError final : public Error {
 public:
  SqliteError(int code, std::string message, std::string_view sqlstate = {}, Position position = {})
      : Error(std::move(message), sqlstate, std::move(position)), code_(code) {}

  int code() const { return code_; }

 private:
  int code_;
};

}  // namespace sqlxml::sqlite
