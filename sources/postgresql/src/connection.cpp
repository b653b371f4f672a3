#include "sources/postgresql/src/connection.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <utility>

#include <poll.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/number_text.hpp"
#include "base/internal/passwords.hpp"
#include "base/internal/sqlstate.hpp"
#include "sources/internal/source_messages.hpp"

namespace sqlxml::postgresql {
namespace {

/// Finds the line number in an error's context, such as "COPY table, line 3, column x". It does not rely on
/// the word "line", which the server may translate.
std::optional<std::uint64_t> copy_line(std::string_view context, const std::string& table) {
  const std::string start = "COPY " + table + ",";
  const std::size_t at = context.find(start);
  if (at == std::string_view::npos) return std::nullopt;
  context.remove_prefix(at + start.size());
  take_while(context, [](char c) { return !is_digit(c); });
  return parse_integer<std::uint64_t>(take_digits(context));
}

bool has_connect_timeout(PGconn* connection) {
  const std::unique_ptr<PQconninfoOption, decltype(&PQconninfoFree)> options(PQconninfo(connection),
                                                                             PQconninfoFree);
  if (!options) throw std::bad_alloc();
  for (const PQconninfoOption* option = options.get(); option->keyword != nullptr; ++option) {
    if (std::string_view(option->keyword) == "connect_timeout") return option->val != nullptr;
  }
  return false;
}

/// Waits until a connection that has been started is made, or has failed.
void finish_connecting(PGconn* connection) {
  if (PQstatus(connection) == CONNECTION_BAD) return;
  if (has_connect_timeout(connection)) {
    // Only libpq's blocking connect applies the timeout and then tries the next host. PQreset starts such a
    // connect.
    PQreset(connection);
    return;
  }
  PostgresPollingStatusType need = PGRES_POLLING_WRITING;
  while (need != PGRES_POLLING_OK && need != PGRES_POLLING_FAILED) {
    pollfd socket{PQsocket(connection), need == PGRES_POLLING_READING ? short{POLLIN} : short{POLLOUT}, 0};
    while (::poll(&socket, 1, -1) < 0 && errno == EINTR) continue;
    need = PQconnectPoll(connection);
  }
}

}  // namespace

Connection::Connection(std::string_view connection, std::optional<std::chrono::milliseconds> patience) {
  refuse_zero_byte(connection);
  // The connection string is passed as dbname. It overrides the keyword before it, and the one after
  // overrides it.
  const std::string text(connection);
  const std::array<const char*, 4> keywords{"fallback_application_name", "dbname", "client_encoding",
                                            nullptr};
  const std::array<const char*, 4> values{"sqlxml", text.c_str(), "UTF8", nullptr};
  handle_.reset(PQconnectStartParams(keywords.data(), values.data(), /*expand_dbname=*/1));
  if (!handle_) throw std::bad_alloc();
  // By default libpq prints the server's notices. The first can come with the login, so they are silenced
  // before that.
  PQsetNoticeProcessor(
      handle_.get(), [](void*, const char*) {}, nullptr);
  finish_connecting(handle_.get());
  if (PQstatus(handle_.get()) != CONNECTION_OK) {
    throw Error(as_one_line(hide_passwords(PQerrorMessage(handle_.get()), connection)),
                sqlstate::unable_to_establish_connection);
  }
  begin(patience);
  // A server in SQL_ASCII would refuse invalid UTF-8 without saying where it is. With its check turned off,
  // ours finds the bad byte and reports the row and column.
  const char* encoding = PQparameterStatus(handle_.get(), "server_encoding");
  if (encoding != nullptr && std::string_view(encoding) == "SQL_ASCII")
    query("SET LOCAL client_encoding = 'SQL_ASCII'");
}

void Connection::begin(std::optional<std::chrono::milliseconds> patience) {
  if (PQsendQuery(handle_.get(), "BEGIN") != 1) checked(nullptr);
  while (patience && PQisBusy(handle_.get()) == 1) {
    pollfd socket{PQsocket(handle_.get()), POLLIN, 0};
    if (::poll(&socket, 1, static_cast<int>(patience->count())) == 0)
      throw Error("the server has no connection to spare", sqlstate::unable_to_establish_connection);
    if (PQconsumeInput(handle_.get()) != 1) checked(nullptr);
  }
  checked(last_result().release());
}

std::vector<TextRow> Connection::query(const std::string& sql) {
  refuse_zero_byte(sql);
  // Unlike PQexec, this takes only one statement.
  const Result result =
      checked(PQexecParams(handle_.get(), sql.c_str(), 0, nullptr, nullptr, nullptr, nullptr, 0));
  // The start of a COPY ends here too. Its result has columns, but no names for them.
  if (PQntuples(result.get()) == 0) return {};
  std::vector<std::string> names(static_cast<std::size_t>(PQnfields(result.get())));
  for (std::size_t i = 0; i < names.size(); ++i) names[i] = PQfname(result.get(), static_cast<int>(i));
  std::vector<std::vector<std::string>> rows;
  for (int row = 0; row < PQntuples(result.get()); ++row) {
    std::vector<std::string>& values = rows.emplace_back();
    for (int column = 0; column < PQnfields(result.get()); ++column)
      values.emplace_back(PQgetvalue(result.get(), row, column));
  }
  return named_rows(std::move(names), std::move(rows));
}

void Connection::put_copy_data(std::string_view bytes) {
  constexpr std::size_t max_message_bytes = std::size_t{1} << 20U;
  while (!bytes.empty()) {
    const std::size_t size = std::min(bytes.size(), max_message_bytes);
    if (PQputCopyData(handle_.get(), bytes.data(), static_cast<int>(size)) != 1) checked(nullptr);
    bytes.remove_prefix(size);
  }
}

void Connection::end_copy(Position start) {
  if (PQputCopyEnd(handle_.get(), nullptr) != 1) checked(nullptr);
  Result outcome = last_result();
  const char* context = PQresultErrorField(outcome.get(), PG_DIAG_CONTEXT);
  const std::optional<std::uint64_t> line =
      context == nullptr ? std::nullopt : copy_line(context, start.table);
  start.row = line ? std::optional(start.row.value_or(0) + *line) : std::nullopt;
  with_position(start, [&] { checked(outcome.release()); });
}

/// Returns the command's result, and discards any further ones. libpq takes no new command until it has
/// returned a null result.
Result Connection::last_result() {
  Result outcome(PQgetResult(handle_.get()));
  while (Result(PQgetResult(handle_.get()))) continue;
  return outcome;
}

Result Connection::describe(const std::string& sql) {
  refuse_zero_byte(sql);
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
  checked(last_result().release());
  return {};
}

Result Connection::checked(PGresult* raw) const {
  Result result(raw);
  const ExecStatusType status = PQresultStatus(raw);
  if (status != PGRES_FATAL_ERROR && status != PGRES_BAD_RESPONSE) return result;
  const char* message = PQresultErrorField(raw, PG_DIAG_MESSAGE_PRIMARY);
  const char* state = PQresultErrorField(raw, PG_DIAG_SQLSTATE);
  if (message == nullptr || state == nullptr)
    throw Error(as_one_line(PQerrorMessage(handle_.get())), sqlstate::connection_failure);
  std::string text = message;
  for (const char field : {PG_DIAG_MESSAGE_DETAIL, PG_DIAG_MESSAGE_HINT}) {
    if (const char* more = PQresultErrorField(raw, field)) text.append("; ").append(more);
  }
  throw Error(as_one_line(text), state);
}

}  // namespace sqlxml::postgresql
