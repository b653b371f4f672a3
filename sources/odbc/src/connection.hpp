#pragma once

// A connection to an ODBC driver.

#include <string>
#include <string_view>
#include <vector>

#include <sqlext.h>

#include "sources/internal/sql_session.hpp"
#include "sources/odbc/src/handle.hpp"
#include "sources/odbc/src/text_arguments.hpp"

namespace sqlxml::odbc {

/// A connection with autocommit off. Its transaction is rolled back at the end.
class Connection final : public SqlSession {
 public:
  /// `encoding` is used for statements, names and messages. It is also used for values, until
  /// `set_value_encoding` changes that.
  explicit Connection(std::string_view connection, TextEncoding encoding = TextEncoding::wide);
  ~Connection() override;

  std::vector<TextRow> query(const std::string& sql) override;

  /// Ends the transaction. The next statement starts another.
  void roll_back() const;

  // Both return an empty string if the driver does not answer.
  std::string info(SQLUSMALLINT kind) const;
  std::string current_catalog() const;

  /// Returns whether the driver accepted the value unchanged.
  bool try_to_set(SQLINTEGER attribute, SQLULEN value) const;

  /// How character values are fetched.
  TextEncoding value_encoding() const { return value_encoding_; }
  void set_value_encoding(TextEncoding encoding) { value_encoding_ = encoding; }

  const Handle& handle() const { return connection_; }

 private:
  Handle environment_;
  Handle connection_;
  TextEncoding value_encoding_;
};

}  // namespace sqlxml::odbc
