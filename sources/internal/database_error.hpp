#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "sqlxml/base/error.hpp"

namespace sqlxml {

/// A failure that a database or its driver reported, as opposed to one that we found in what it gave.
class DatabaseError : public Error {
 public:
  DatabaseError(std::string message, std::string_view sqlstate, int native_code)
      : Error(std::move(message), sqlstate), native_code_(native_code) {}

  /// The database's own number for the error.
  int native_code() const { return native_code_; }

  /// Whether the SQLSTATE blames the connection, a lock or a timeout, rather than the statement itself.
  bool is_transient() const;

 private:
  int native_code_;
};

}  // namespace sqlxml
