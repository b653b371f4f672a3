#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "sqlxml/base/error.hpp"
#include "sqlxml/mapping/sql_type.hpp"
#include "sqlxml/mapping/value.hpp"
#include "sqlxml/tds/types.hpp"

namespace sqlxml::tds {

enum class Encryption {
  automatic,  ///< `off` for a server on this machine if no `ca_file` is given, and otherwise `on`.
  on,
  login,  ///< At least the packet with the password.
  off,
};

/// A message from the server that is no error.
struct ServerMessage {
  std::int32_t number;
  std::string text;
};

struct ClientOptions {
  std::string host = "localhost";
  std::uint16_t port = 1433;
  std::string user{};
  std::string password{};
  std::string database{};  ///< By default, the user's own.

  /// Logs in by SSPI. It gets the server's signature and then each of its tokens, and returns the token to
  /// answer with, or throws.
  std::function<std::string(std::string_view server_token)> sspi{};

  Encryption encryption = Encryption::automatic;
  std::string ca_file{};       ///< The PEM certificates to trust; by default, the system's.
  bool sends_prelogin = true;  ///< Servers older than PRELOGIN hang up at it. TLS needs it.

  /// The server's name for the one to ask for, and to assume if it announces none that ICU knows.
  std::string character_set{};
  std::uint16_t packet_bytes = 512;
  std::optional<DecimalLayout> decimals{};  ///< By default, `microsoft` if the server says so, else `sybase`.

  // Zero is no limit.
  std::chrono::milliseconds connect_timeout = std::chrono::seconds(15);
  std::chrono::milliseconds request_timeout{};  ///< For each wait. Then the request is cancelled.
  std::chrono::milliseconds cancel_timeout = std::chrono::seconds(15);

  std::function<void(const ServerMessage&)> on_message{};
};

struct Parameter {
  std::string name{};  ///< With its @. Empty to pass it by position.
  TypeInfo type{};
  Value value{};
  bool is_output = false;
};

/// What a response had besides rows.
struct Completion {
  std::optional<std::uint64_t> row_count{};  ///< Of the last statement that gave one.
  std::optional<std::int32_t> return_status{};
  std::vector<Parameter> outputs{};  ///< Their values last until the next request.
};

/// A connection to a server of TDS 4.2, for one thread at a time. All text is UTF-8.
///
/// An error from the server is thrown once its response has been read, and a request that times out is
/// cancelled and throws SQLSTATE HYT00. Either leaves the connection open. A broken stream closes it.
class Client {
 public:
  /// Connects and logs in.
  explicit Client(ClientOptions options);
  Client(Client&&) noexcept;
  Client& operator=(Client&&) noexcept;
  ~Client();

  bool is_open() const;
  /// The name of the server's program.
  const std::string& product() const;
  const std::string& database() const;

  // Each starts a request, and cancels one whose response is still unread.
  void execute(std::string_view sql);
  void call(std::string_view procedure, std::span<const Parameter> parameters = {});

  /// Moves to the next result set, or returns false at the end of the response.
  bool next_result();
  const std::vector<ResultColumn>& columns() const;
  /// Empty after the last row of the result set. Valid until the next call.
  std::span<const Value> next_row();

  /// Reads the rest of the response, passing over its rows.
  const Completion& finish();
  /// Has the server stop, and drops the rest of the response.
  void cancel();

  /// Loads rows until `next_row` gives an empty one, and returns the server's count. If `next_row` throws or
  /// a value does not fit its column, the server is told to ignore them all.
  std::uint64_t insert_rows(const QualifiedName& table,
                            const std::function<std::span<const Value>()>& next_row);

  /// Runs a WRITETEXT BULK or UPDATETEXT BULK statement, and sends it `data`, which is text or bytes.
  const Completion& write_text(std::string_view statement, const Value& data);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace sqlxml::tds
