#include "tds/src/server_connection.hpp"

#include <algorithm>
#include <new>

#include <fmt/core.h>

#include "base/internal/messages.hpp"
#include "base/internal/number_text.hpp"
#include "tds/src/channel.hpp"
#include "tds/src/login.hpp"
#include "tds/src/prelogin.hpp"

namespace sqlxml::tds {
namespace {

constexpr Duration login_timeout = std::chrono::seconds(15);
constexpr std::int32_t login_failed_number = 18'456;

/// jTDS sends the same login for its sqlserver and sybase URLs, but expects Microsoft's decimals only for the
/// first. It can be recognised by this batch, which it sends only for that URL.
constexpr std::string_view jtds_for_sql_server = "SELECT @@MAX_PRECISION\r\nSET TRANSACTION ISOLATION LEVEL";

/// One client's connection: an optional PRELOGIN and TLS handshake, the login, and then one request after
/// another.
class ServerConnection {
 public:
  ServerConnection(const Service& service, const TlsContext* tls, std::unique_ptr<Socket> socket,
                   std::uint16_t spid)
      : service_(service),
        options_(service.options),
        tls_(tls),
        channel_(std::move(socket)),
        spid_(spid),
        decimals_(options_.decimals.value_or(DecimalLayout::sybase)) {
    channel_.out().set_spid(spid);
  }

  void run() {
    channel_.socket().set_limits(deadline_in(std::min(login_timeout, options_.idle_timeout)));
    std::optional<MessageType> type = channel_.in().next_message();
    // FreeTDS and jTDS never send PRELOGIN.
    if (type == MessageType::prelogin) {
      negotiate_encryption();
      type = channel_.in().next_message();
    }
    if (!type) return;
    if (type != MessageType::login) throw unexpected(*type);
    log_in(decode_login(channel_.in().read_all(max_login_bytes)));
    session_ = service_.open_session(spid_);
    while (answer_request()) continue;
  }

 private:
  static Error unexpected(MessageType type) {
    return Error(fmt::format("a message of type {} is out of place", name_of(type)));
  }

  void negotiate_encryption() {
    const EncryptionOffer offer = decode_prelogin(channel_.in().read_all(max_packet_bytes))
                                      .encryption.value_or(EncryptionOffer::not_supported);
    const EncryptionOffer with_tls = options_.requires_tls ? EncryptionOffer::on : EncryptionOffer::off;
    const EncryptionOffer answer =
        server_answer(tls_ != nullptr ? with_tls : EncryptionOffer::not_supported, offer);
    channel_.out().send(
        MessageType::response,
        encode(Prelogin{
            .version = {8}, .encryption = answer, .instance = std::string(1, '\0'), .thread_id = ""}));
    // The client then decides whether to go on without TLS.
    if (answer == EncryptionOffer::not_supported) return;
    channel_.start_tls(TlsSession(*tls_), agreed_protection(offer, answer));
    is_encrypted_ = true;
  }

  /// The reason to refuse the login, or nullopt if it is accepted.
  std::optional<std::string> refusal_of(const Login& login) const {
    if (options_.requires_tls && !is_encrypted_) return "this server requires TLS";
    if (login.int2_order != Login::little_endian || login.character_code != Login::ascii ||
        login.float_format != Login::ieee_754)
      return "this server has only little-endian numbers, ASCII and IEEE floats";
    if ((login.type & Login::integrated_security) != 0) return "this server has no integrated security";
    const bool is_user = equal_in_constant_time(login.user, options_.user);
    const bool is_password = equal_in_constant_time(login.password, options_.password);
    if (is_user && is_password) return std::nullopt;
    return "login failed for the user " + printable(quote_name(login.user));
  }

  void log_in(const Login& login) {
    Reply reply(channel_, decimals_);
    if (const std::optional<std::string> refusal = refusal_of(login)) {
      reply.add_error(login_failed_number, *refusal);
      reply.end_statement({.status = Done::failed});
      reply.finish();
      throw Error(*refusal);
    }
    const std::size_t packet_bytes = std::clamp<std::size_t>(
        parse_integer<std::size_t>(login.packet_size).value_or(0), min_packet_bytes, INT16_MAX);
    using Setting = EnvironmentChange::Setting;
    // jTDS fails unless the character set and the database are announced.
    reply.add(EnvironmentChange{Setting::character_set, "utf8"});
    reply.add(EnvironmentChange{Setting::database, service_.database});
    // FreeTDS needs interface 1. The 0x5F and 0xFF in the version make it read column flags, and not query
    // @@spid.
    reply.add(LoginAck{1, tds_4_2, std::string(our_program), {0x5F, 0, 1, 0xFF}});
    reply.add(EnvironmentChange{Setting::packet_size, std::to_string(packet_bytes), "512"});
    reply.finish();
    channel_.out().set_packet_bytes(packet_bytes);
  }

  /// Reads and answers one request. Returns false if the client has closed the connection.
  bool answer_request() {
    channel_.socket().set_limits(deadline_in(options_.idle_timeout));
    const std::optional<MessageType> type = channel_.in().next_message();
    if (!type) return false;
    const std::optional<std::string> message = channel_.in().read_or_discard(options_.max_message_bytes);
    channel_.socket().set_limits(std::nullopt, options_.idle_timeout);
    if (!options_.decimals && message && message->starts_with(jtds_for_sql_server))
      decimals_ = DecimalLayout::microsoft;

    Reply reply(channel_, decimals_);
    if (channel_.in().is_withdrawn()) {
      reply.end_statement({.status = Done::failed});
    } else if (message) {
      answer(*type, *message, reply);
    } else {
      refuse(fmt::format("the request is over the limit of {} bytes", options_.max_message_bytes), reply);
    }
    reply.finish();
    return true;
  }

  void answer(MessageType type, std::string_view message, Reply& reply) {
    switch (type) {
      case MessageType::sql_batch:
        if (!attempt(reply, [&] { session_->run_batch(message, reply); }))
          reply.end_statement({.status = Done::failed});
        return;
      case MessageType::rpc: return answer_calls(decode_calls(message), reply);
      case MessageType::attention: return reply.end_statement({.status = Done::acknowledges_attention});
      case MessageType::bulk_load: return refuse("this server is read-only", reply);
      case MessageType::transaction_request:
        decode_transaction_request(message);
        return refuse("this server has no distributed transactions", reply);
      default: throw unexpected(type);
    }
  }

  void answer_calls(const std::vector<Call>& calls, Reply& reply) {
    for (const Call& call : calls) {
      Done done{.type = TokenType::done_procedure, .command = Done::execute_command};
      if (!attempt(reply, [&] { session_->call(call, reply); })) done.status |= Done::failed;
      if (&call != &calls.back()) done.status |= Done::call_in_batch;
      reply.end_statement(done);
      if (reply.is_interrupted()) return;
    }
  }

  static void refuse(std::string_view reason, Reply& reply) {
    reply.add_error(Reply::general_number, reason);
    reply.end_statement({.status = Done::failed});
  }

  /// Runs `action`. If that throws, sends the error to the client, unless it has cancelled, and returns
  /// false.
  static bool attempt(Reply& reply, const std::function<void()>& action) {
    Diagnostic failure;
    try {
      action();
      return true;
    } catch (const Error& error) {
      failure = error.diagnostic();
      failure.position.file.clear();  // Do not reveal the server's paths.
    } catch (const std::bad_alloc&) {
      failure.message = "the server is out of memory";
    }
    if (!reply.is_interrupted()) reply.add_error(Reply::general_number, to_string(failure));
    return false;
  }

  const Service& service_;
  const ServerOptions& options_;
  const TlsContext* tls_;
  Channel channel_;
  std::uint16_t spid_;
  DecimalLayout decimals_;
  bool is_encrypted_ = false;
  std::unique_ptr<Session> session_;
};

}  // namespace

void serve_connection(const Service& service, const TlsContext* tls, std::unique_ptr<Socket> socket,
                      std::uint16_t spid) {
  ServerConnection(service, tls, std::move(socket), spid).run();
}

}  // namespace sqlxml::tds
