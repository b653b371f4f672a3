#pragma once

#include <atomic>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "sqlxml/base/error.hpp"
#include "sqlxml/mapping/value.hpp"
#include "tds/internal/tokens.hpp"

namespace sqlxml::tds {

class Channel;

/// Writes the server's response to one request. All text is UTF-8.
///
/// Every DONE token but the last must have the flag "more follows". So `end_statement` holds its DONE back
/// until the next token, or `finish`, shows which kind it is.
///
/// A Reply also notices cancellation (see Server). `is_interrupted` may be called from any thread, so it
/// shares the channel with the writing functions under a mutex. The other functions are for one thread at a
/// time.
class Reply {
 public:
  /// The number for errors and messages that have none of their own in SQL Server.
  static constexpr std::int32_t general_number = 50'000;

  Reply(Channel& channel, DecimalLayout decimals);

  void add(const Token& token);
  void add_message(std::int32_t number, std::string_view text);
  void add_error(std::int32_t number, std::string_view text);

  /// Describes the columns of a result, which are all marked as nullable.
  void begin_result(std::span<const ResultColumn> columns);
  /// Throws if a value does not fit, or if the request is interrupted, which it polls after every 64 KiB.
  void add_row(std::span<const Value> values);

  /// Ends a statement. Do not set `Done::more`, which is added when needed.
  void end_statement(const Done& done);

  /// Whether the client has cancelled or left, or the server is stopping. It polls the socket, unless another
  /// thread is using the channel, in which case it gives the last answer. Once true, it stays true.
  bool is_interrupted() noexcept;

  /// Ends the response, and acknowledges a cancellation if there was one. Throws if the connection has
  /// failed.
  void finish();

 private:
  void send(const Token& token);

  Channel& channel_;
  DecimalLayout decimals_;
  std::optional<Done> last_done_;
  std::vector<ResultColumn> columns_;
  std::vector<ColumnFormat> formats_;
  std::vector<Cell> cells_;
  std::vector<std::string> scratches_;
  std::string token_bytes_;
  std::size_t unchecked_bytes_ = 0;

  std::mutex channel_mutex_;
  std::optional<Error> failure_;
  std::atomic<bool> is_interrupted_ = false;
};

}  // namespace sqlxml::tds
