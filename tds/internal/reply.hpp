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

/// The server's response to one request. Its text is UTF-8.
class Reply {
 public:
  /// The number of each error and message that has none of its own in SQL Server.
  static constexpr std::int32_t general_number = 50'000;

  Reply(Channel& channel, DecimalLayout decimals);

  void add(const Token& token);
  void add_message(std::int32_t number, std::string_view text);
  void add_error(std::int32_t number, std::string_view text);

  /// Every column is nullable.
  void begin_result(std::span<const ResultColumn> columns);
  /// Throws if a value does not fit, or the request is interrupted.
  void add_row(std::span<const Value> values);

  /// Ends a statement. Whether more follows is filled in later.
  void end_statement(const Done& done);

  /// Whether the client has cancelled or gone. Any thread may ask.
  bool is_interrupted() noexcept;

  /// Sends the rest, and acknowledges a cancellation. Throws if the connection has failed.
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
