#pragma once

#include <cstddef>
#include <span>
#include <string_view>

#include <mysql.h>

#include "sources/mysql/src/connection.hpp"

namespace sqlxml::mysql {

/// A prepared statement, whose values travel in the binary protocol. Its rows are streamed, so the connection
/// takes no other command until they have been read or the statement is destroyed.
class Statement {
 public:
  Statement(Connection& connection, std::string_view sql);
  Statement(const Statement&) = delete;
  Statement& operator=(const Statement&) = delete;
  ~Statement();

  /// The columns of the result. `execute` may change them.
  std::span<const MYSQL_FIELD> fields() const;
  std::size_t parameter_count() const { return mysql_stmt_param_count(handle_.get()); }

  // These copy the structures, but not the buffers that those point to.
  void bind_parameters(std::span<MYSQL_BIND> parameters);
  void bind_result(std::span<MYSQL_BIND> columns);

  /// Sends a bound parameter's value ahead, in packets of its own.
  void send_ahead(std::size_t parameter, std::string_view bytes);

  void execute();

  /// Fills the bound buffers with the next row, and returns false at the end. A value that is longer than its
  /// buffer is cut, but has its whole length.
  bool fetch();

  /// Copies a string of the current row, whose length is the size of `out`.
  void fetch_string(std::size_t column, std::span<char> out);

 private:
  void check(int status) const;

  Connection& connection_;
  Owned<MYSQL_STMT> handle_;
  bool has_unread_rows_ = false;
};

}  // namespace sqlxml::mysql
