#include "tds/src/conversation.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/number_text.hpp"
#include "base/internal/sqlstate.hpp"
#include "tds/src/login.hpp"
#include "tds/src/prelogin.hpp"

namespace sqlxml::tds {
namespace {

bool is_microsoft(std::string_view product) { return contains(to_lower(product), "microsoft"); }

Login login_record(const ClientOptions& options) {
  const bool uses_sspi = static_cast<bool>(options.sspi);
  return {.user = uses_sspi ? "" : options.user,
          .password = uses_sspi ? "" : options.password,
          .process = std::to_string(::getpid()),
          .type = uses_sspi ? Login::integrated_security : std::uint8_t{},
          .flags = uses_sspi ? Login::wants_sspi : std::uint8_t{},
          .application = std::string(our_program),
          .server = options.host.substr(0, Login::max_name_bytes),
          .program = std::string(our_program),
          .character_set = options.character_set,
          .packet_size = std::to_string(options.packet_bytes)};
}

}  // namespace

template <class Action>
decltype(auto) Conversation::or_close(Action action) {
  try {
    return with_position({.file = server_name_}, action);
  } catch (...) {
    state_ = State::closed;
    response_.reset();
    channel_.reset();
    throw;
  }
}

Conversation::Conversation(ClientOptions options)
    : options_(std::move(options)),
      character_set_name_(options_.character_set.empty() ? "iso_1" : options_.character_set),
      character_set_(character_set_name_, false) {
  if (options_.packet_bytes < min_packet_bytes) throw Error::usage("a packet has at least 512 bytes");
  channel_.emplace(Socket::connect(options_.host, options_.port, deadline_in(options_.connect_timeout)));
  server_name_ = channel_->socket().peer_name();
  or_close([&] {
    negotiate_encryption();
    log_in();
  });
}

DecimalLayout Conversation::decimals() const {
  return options_.decimals.value_or(is_microsoft(product_) ? DecimalLayout::microsoft
                                                           : DecimalLayout::sybase);
}

void Conversation::negotiate_encryption() {
  const EncryptionOffer offer = client_offer(options_, channel_->socket().is_peer_local());
  EncryptionOffer answer = EncryptionOffer::not_supported;
  if (options_.sends_prelogin) {
    channel_->out().send(
        MessageType::prelogin,
        encode(Prelogin{.version = {8}, .encryption = offer, .instance = std::string(1, '\0')}));
    if (channel_->in().next_message() != MessageType::response) {
      throw Error(
          "the server did not answer PRELOGIN; it may have too many connections, or be so old that it needs "
          "prelogin=off");
    }
    answer = decode_prelogin(channel_->in().read_all(max_packet_bytes)).encryption.value_or(answer);
  }
  const Protection protection = agreed_protection(offer, answer);
  if (protection != Protection::none)
    channel_->start_tls(TlsSession(TlsContext::for_client(options_.ca_file), options_.host), protection);
}

void Conversation::log_in() {
  channel_->out().send(MessageType::login, encode(login_record(options_)));
  while (!read_login_response()) continue;
  state_ = State::logged_in;
}

bool Conversation::read_login_response() {
  std::optional<LoginAck> acknowledgement;
  std::optional<SspiToken> challenge;
  while (const std::optional<Token> token = read_token()) {
    if (absorb(*token)) continue;
    if (const auto* ack = std::get_if<LoginAck>(&*token)) acknowledgement = *ack;
    if (const auto* sspi = std::get_if<SspiToken>(&*token)) challenge = *sspi;
  }
  if (acknowledgement) {
    const Version& version = acknowledgement->tds_version;
    if (version[0] != tds_4_2[0])
      throw Error(fmt::format("the server speaks TDS {}.{}, not 4.2", version[0], version[1]));
    product_ = acknowledgement->program.substr(0, acknowledgement->program.find('\0'));
    choose_character_set();
    // A server sends the database's name before it announces the character set, so decode the name only now.
    database_ = character_set_.to_utf8(database_);
    server_error_.reset();
    return true;
  }
  if (server_error_) throw Error(*server_error_);
  if (!challenge || !options_.sspi) throw Error("the server did not accept the login");
  channel_->out().send(MessageType::sspi, options_.sspi(challenge->bytes));
  return false;
}

void Conversation::begin_request() {
  cancel();
  if (state_ == State::closed) throw Error("the connection is closed", {}, {.file = server_name_});
  channel_->socket().set_limits(std::nullopt, options_.request_timeout);
  state_ = State::sent_request;
  order_ = {};
}

void Conversation::send(MessageType type, std::string_view message) {
  begin_request();
  or_close([&] { channel_->out().send(type, message); });
}

void Conversation::send(MessageType type, const std::function<std::string()>& next_piece) {
  begin_request();
  channel_->out().begin(type);
  try {
    for (std::string piece = next_piece(); !piece.empty(); piece = next_piece())
      or_close([&] { channel_->out().write(piece); });
  } catch (...) {
    if (state_ == State::closed) throw;
    // 2.2.1.6: the server answers a withdrawn message with one DONE.
    or_close([&] {
      channel_->out().withdraw();
      while (read_token()) continue;
    });
    state_ = State::logged_in;
    throw;
  }
  or_close([&] { channel_->out().end(); });
}

std::optional<Token> Conversation::read_token() {
  if (!response_) {
    const std::optional<MessageType> type = channel_->in().next_message();
    if (!type) throw Error("the server closed the connection");
    if (type != MessageType::response)
      throw Error(fmt::format("the server sent a {} message", name_of(*type)));
    response_.emplace(channel_->in());
  }
  try {
    std::optional<Token> token = response_->next();
    if (!token) response_.reset();
    return token;
  } catch (Error& error) {
    error.locate({.byte_offset = response_->offset()});
    throw;
  }
}

std::optional<Token> Conversation::next_token() {
  if (state_ == State::closed) throw Error("the connection is closed", {}, {.file = server_name_});
  if (state_ != State::sent_request) return std::nullopt;
  try {
    while (std::optional<Token> token = read_token()) {
      order_.check(*token);
      if (!absorb(*token) && !server_error_) return token;
    }
    if (!server_error_) order_.check_end();
  } catch (const Error& error) {
    if (!is_timeout(error)) or_close([] { throw; });
    cancel();
    throw Error("the request ran out of time, and was cancelled", sqlstate::timeout_expired,
                {.file = server_name_});
  }
  state_ = State::logged_in;
  const std::optional<Error> failure = std::exchange(server_error_, std::nullopt);
  if (failure) throw Error(*failure);
  return std::nullopt;
}

void Conversation::cancel() {
  if (state_ != State::sent_request) return;
  state_ = State::sent_attention;
  or_close([&] {
    channel_->socket().set_limits(deadline_in(options_.cancel_timeout));
    channel_->out().send(MessageType::attention, {});
    // The acknowledgement comes at the end of the current response, or else in a response of its own.
    for (bool is_acknowledged = false; !is_acknowledged;) {
      while (const std::optional<Token> token = read_token()) {
        if (const auto* change = std::get_if<EnvironmentChange>(&*token)) change_environment(*change);
        if (const auto* done = std::get_if<Done>(&*token))
          is_acknowledged = is_acknowledged || (done->status & Done::acknowledges_attention) != 0;
      }
    }
  });
  server_error_.reset();
  state_ = State::logged_in;
}

bool Conversation::absorb(const Token& token) {
  if (const auto* change = std::get_if<EnvironmentChange>(&token)) {
    change_environment(*change);
    return true;
  }
  if (const auto* notice = std::get_if<Notice>(&token)) {
    take_notice(*notice);
    return true;
  }
  const auto* done = std::get_if<Done>(&token);
  if (done != nullptr && (done->status & (Done::failed | Done::failed_severely)) != 0 && !server_error_)
    server_error_ = Error("the server says that the request failed, but not why");
  return false;
}

void Conversation::change_environment(const EnvironmentChange& change) {
  using Setting = EnvironmentChange::Setting;
  if (change.setting == Setting::database) {
    database_ = state_ == State::logging_in ? change.value : character_set_.to_utf8(change.value);
  } else if (change.setting == Setting::character_set) {
    character_set_name_ = change.value;
    choose_character_set();
  } else if (change.setting == Setting::packet_size) {
    const std::size_t size = parse_integer<std::uint16_t>(change.value).value_or(0);
    if (size < min_packet_bytes)
      throw Error("the server set the packet size to " + quote_value(change.value));
    channel_->out().set_packet_bytes(size);
  }
}

void Conversation::choose_character_set() {
  const bool is_replaced = !options_.character_set.empty() && !CharacterSet::is_known(character_set_name_);
  character_set_ =
      CharacterSet(is_replaced ? options_.character_set : character_set_name_, is_microsoft(product_));
}

void Conversation::take_notice(const Notice& notice) {
  constexpr int highest_informational_class = 10;
  const std::string text = character_set_.to_utf8(notice.text);
  if (notice.type == TokenType::info || notice.severity <= highest_informational_class) {
    if (options_.on_message) options_.on_message({notice.number, text});
  } else if (!server_error_) {
    server_error_ = Error(fmt::format("the server reports error {}: {}", notice.number, as_one_line(text)));
  }
}

}  // namespace sqlxml::tds
