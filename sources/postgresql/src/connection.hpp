#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include <libpq-fe.h>

#include "sources/internal/sql_session.hpp"
#include "sqlxml/base/error.hpp"

namespace sqlxml::postgresql {

struct ClearResult {
  void operator()(PGresult* result) const { PQclear(result); }
};
using Result = std::unique_ptr<PGresult, ClearResult>;

/// A libpq connection that uses UTF-8. It is inside a transaction, which is rolled back unless it is
/// committed.
class Connection final : public SqlSession {
 public:
  /// `patience` limits the wait for the first statement, and a longer wait is an error. A pooler accepts a
  /// client at once, but then makes that statement wait until a connection to the server is free.
  explicit Connection(std::string_view connection, std::optional<std::chrono::milliseconds> patience = {});

  std::vector<TextRow> query(const std::string& sql) override;

  /// Sends data for a COPY FROM STDIN that `query` began.
  void put_copy_data(std::string_view bytes);
  /// Ends that COPY. An error gets the position `start`, with the line that the server reports added to
  /// `start.row`.
  void end_copy(Position start);

  /// The columns that a statement would give, without running it.
  Result describe(const std::string& sql);

  /// The next message of a COPY TO STDOUT that `query` began, or an empty view after the last. It is valid
  /// until the next call.
  std::string_view next_copy_message();

 private:
  struct Finish {
    void operator()(PGconn* handle) const { PQfinish(handle); }
  };
  struct FreeMessage {
    void operator()(char* message) const { PQfreemem(message); }
  };

  void begin(std::optional<std::chrono::milliseconds> patience);
  Result last_result();

  /// Takes ownership of a result, and throws if it is a failure. For a null result it throws the connection's
  /// latest error.
  Result checked(PGresult* raw) const;

  std::unique_ptr<PGconn, Finish> handle_;
  std::unique_ptr<char, FreeMessage> copy_message_;
};

}  // namespace sqlxml::postgresql
