#pragma once

#include <optional>
#include <string>

#include "sqlxml/tds/client.hpp"
#include "tds/internal/tokens.hpp"
#include "tds/src/channel.hpp"
#include "tds/src/character_set.hpp"
#include "tds/src/response_order.hpp"
#include "tds/src/token_stream.hpp"

namespace sqlxml::tds {

/// The client's state machine and timers (MS-SSTDS 3.2). It deals in messages and tokens, and Client turns
/// those into results and values. The constructor connects and logs in.
class Conversation {
 public:
  explicit Conversation(ClientOptions options);

  bool is_open() const { return state_ != State::closed; }
  const std::string& product() const { return product_; }
  const std::string& database() const { return database_; }
  CharacterSet& character_set() { return character_set_; }
  DecimalLayout decimals() const;

  void send(MessageType type, std::string_view message);
  /// Sends a message in the pieces that `next_piece` returns, until it returns an empty one. If it throws,
  /// the server is told to ignore the message.
  void send(MessageType type, const std::function<std::string()>& next_piece);

  /// Returns nullopt at the end of the response. Messages and environment changes are handled here, and not
  /// returned. After an error from the server, this skips the rest of the response and then throws the error.
  std::optional<Token> next_token();

  /// If a response is outstanding, sends an attention message, and discards tokens until it is acknowledged.
  void cancel();

 private:
  enum class State { logging_in, logged_in, sent_request, sent_attention, closed };

  void negotiate_encryption();
  void log_in();
  /// Returns true once logged in. If the server sent an SSPI challenge, answers it and returns false.
  bool read_login_response();

  void begin_request();
  std::optional<Token> read_token();
  /// Handles a message or an environment change, and returns true. Returns false for any other token.
  bool absorb(const Token& token);
  void change_environment(const EnvironmentChange& change);
  void take_notice(const Notice& notice);
  void choose_character_set();

  /// Runs `action`, and closes the connection if it throws.
  template <class Action>
  decltype(auto) or_close(Action action);

  ClientOptions options_;
  State state_ = State::logging_in;
  std::optional<Channel> channel_;
  std::string server_name_;
  std::optional<TokenReader> response_;
  ResponseOrder order_;
  std::optional<Error> server_error_;

  std::string product_;
  std::string database_;
  std::string character_set_name_;
  CharacterSet character_set_;
};

}  // namespace sqlxml::tds
