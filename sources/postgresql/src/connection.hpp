#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include <libpq-fe.h>

#include "sources/src/sql_session.hpp"
#include "sqlxml/base/error.hpp"

namespace sqlxml::postgresql {

struct ClearResult {
  void operator()(PGresult* result) const { PQclear(result); }
};
using Result = std::unique_ptr<PGresult, ClearResult>;

/// A connection that speaks UTF-8, inside a transaction that is rolled back unless it is committed.
class Connection final : public SqlSession {
 public:
  explicit Connection(std::string_view connection);

  std::vector<TextRow> query(const std::string& sql) override { return query(sql, {}); }
  std::vector<TextRow> query(const std::string& sql, const std::vector<std::string>& parameters);

  /// Runs `action` under a savepoint. If it fails, the transaction goes on as it was before.
  std::optional<Error> attempt(const std::function<void()>& action);

  /// For a COPY FROM STDIN that `query` began.
  void put_copy_data(std::string_view bytes);
  /// An error gets the position `start`, with the line that the server blames added to its row.
  void end_copy(Position start);

  int server_version() const { return PQserverVersion(handle_.get()); }

  /// The columns that a statement would give, without running it.
  Result describe(const std::string& sql);

  /// The next message of a COPY TO STDOUT that `query` began, or an empty view after the last. It is valid
  /// until the next call.
  std::string_view next_copy_message();

  /// Whether the server does not know its own encoding, so that text comes as it was stored.
  bool has_raw_text() const { return has_raw_text_; }

 private:
  struct Finish {
    void operator()(PGconn* handle) const { PQfinish(handle); }
  };
  struct FreeMessage {
    void operator()(char* message) const { PQfreemem(message); }
  };

  Result copy_outcome();

  /// Takes ownership, and throws if the result is a failure.
  Result checked(PGresult* raw) const;

  std::unique_ptr<PGconn, Finish> handle_;
  std::unique_ptr<char, FreeMessage> copy_message_;
  bool has_raw_text_ = false;
};

}  // namespace sqlxml::postgresql
