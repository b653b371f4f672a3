#include "sources/postgresql/src/connection.hpp"

#include "base/src/ascii.hpp"
#include "base/src/messages.hpp"
#include "base/src/passwords.hpp"

namespace sqlxml::postgresql {
namespace {

constexpr std::string_view unable_to_connect = "08001";
constexpr std::string_view connection_failure = "08006";

}  // namespace

Connection::Connection(std::string_view connection) {
  // A later keyword overrides what the connection string says.
  const std::string text(connection);
  const std::array<const char*, 4> keywords{"fallback_application_name", "dbname", "client_encoding",
                                            nullptr};
  const std::array<const char*, 4> values{"sqlxml", text.c_str(), "UTF8", nullptr};
  handle_.reset(PQconnectdbParams(keywords.data(), values.data(), /*expand_dbname=*/1));
  if (!handle_) throw std::bad_alloc();
  if (PQstatus(handle_.get()) != CONNECTION_OK) {
    throw Error(as_one_line(hide_passwords(PQerrorMessage(handle_.get()), connection)), unable_to_connect);
  }
  PQsetNoticeProcessor(
      handle_.get(), [](void*, const char*) {}, nullptr);
  // Such a server would refuse a bad byte without saying where it is. Unchecked, it reaches our own check.
  const char* encoding = PQparameterStatus(handle_.get(), "server_encoding");
  has_raw_text_ = encoding != nullptr && std::string_view(encoding) == "SQL_ASCII";
  if (has_raw_text_) query("SET client_encoding = 'SQL_ASCII'");
  query("BEGIN");
}

std::vector<TextRow> Connection::query(const std::string& sql) {
  // Unlike PQexec, this takes only one statement.
  const Result result =
      checked(PQexecParams(handle_.get(), sql.c_str(), 0, nullptr, nullptr, nullptr, nullptr, 0));
  std::vector<TextRow> rows;
  for (int row = 0; row < PQntuples(result.get()); ++row) {
    TextRow& cells = rows.emplace_back();
    for (int column = 0; column < PQnfields(result.get()); ++column)
      cells.emplace_back(PQgetvalue(result.get(), row, column));
  }
  return rows;
}

Result Connection::describe(const std::string& sql) {
  checked(PQprepare(handle_.get(), "", sql.c_str(), 0, nullptr));
  return checked(PQdescribePrepared(handle_.get(), ""));
}

std::string_view Connection::next_copy_message() {
  copy_message_.reset();
  char* message = nullptr;
  const int size = PQgetCopyData(handle_.get(), &message, /*async=*/0);
  copy_message_.reset(message);
  if (size > 0) return {message, static_cast<std::size_t>(size)};
  if (size < -1) checked(nullptr);
  checked(PQgetResult(handle_.get()));
  while (Result(PQgetResult(handle_.get()))) {
  }
  return {};
}

Result Connection::checked(PGresult* raw) const {
  Result result(raw);
  const ExecStatusType status = PQresultStatus(raw);
  if (status != PGRES_FATAL_ERROR && status != PGRES_BAD_RESPONSE) return result;
  const char* message = PQresultErrorField(raw, PG_DIAG_MESSAGE_PRIMARY);
  const char* state = PQresultErrorField(raw, PG_DIAG_SQLSTATE);
  if (message == nullptr || state == nullptr)
    throw Error(as_one_line(PQerrorMessage(handle_.get())), connection_failure);
  const char* hint = PQresultErrorField(raw, PG_DIAG_MESSAGE_HINT);
  throw Error(as_one_line(std::string(message) + (hint == nullptr ? "" : std::string("; ") + hint)), state);
}

}  // namespace sqlxml::postgresql
