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

/// 3.2: the client's state machine and timers. The constructor passes through the states of the login.
class Conversation {
 public:
  explicit Conversation(ClientOptions options);

  bool is_open() const { return state_ != State::closed; }
  const std::string& product() const { return product_; }
  const std::string& database() const { return database_; }
  CharacterSet& character_set() { return character_set_; }
  DecimalLayout decimals() const;

  void send(MessageType type, std::string_view message);
  /// Sends the pieces that `next_piece` gives, up to an empty one. If it throws, the message is withdrawn.
  void send(MessageType type, const std::function<std::string()>& next_piece);

  /// Unset at the end of the response. Messages and changes of environment are dealt with here, and the
  /// server's first error is thrown once the response has been read.
  std::optional<Token> next_token();

  void cancel();

 private:
  enum class State { logging_in, logged_in, sent_request, sent_attention, closed };

  void negotiate_encryption();
  void log_in();
  /// False if the server wants another SSPI message, which this has then sent.
  bool read_login_response();

  void begin_request();
  std::optional<Token> read_token();
  /// False if the token is for the caller.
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
