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
  login,  ///< Encrypt at least the packet that has the password.
  off,
};

/// An informational message from the server.
struct ServerMessage {
  std::int32_t number;
  std::string text;
};

struct ClientOptions {
  std::string host = "localhost";
  std::uint16_t port = 1433;
  std::string user{};
  std::string password{};
  std::string database{};  ///< If empty, the user's default database.

  /// Set this to log in by SSPI rather than with a password. It is called with the server's signature, and
  /// then with each of the server's tokens. It returns the token to answer with, or throws.
  std::function<std::string(std::string_view server_token)> sspi{};

  Encryption encryption = Encryption::automatic;
  std::string ca_file{};       ///< The PEM certificates to trust; by default, the system's.
  bool sends_prelogin = true;  ///< TLS needs PRELOGIN, but old servers hang up when they get it.

  /// The character set to ask for, by the server's name for it. It is also assumed if the server announces
  /// none, or one that ICU does not know.
  std::string character_set{};
  std::uint16_t packet_bytes = 512;
  std::optional<DecimalLayout> decimals{};  ///< By default, `microsoft` if the server says so, else `sybase`.

  // A timeout of zero means no limit.
  std::chrono::milliseconds connect_timeout = std::chrono::seconds(15);
  std::chrono::milliseconds request_timeout{};  ///< For each wait. When it passes, the request is cancelled.
  std::chrono::milliseconds cancel_timeout = std::chrono::seconds(15);

  std::function<void(const ServerMessage&)> on_message{};
};

struct Parameter {
  std::string name{};  ///< With its @. Empty to pass it by position.
  TypeInfo type{};
  Value value{};
  bool is_output = false;
};

/// The parts of a response other than its rows.
struct Completion {
  std::optional<std::uint64_t> row_count{};  ///< The count of the last statement that reported one.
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

  // Each of these starts a request. If the previous response has not been read to its end, it is cancelled.
  void execute(std::string_view sql);
  void call(std::string_view procedure, std::span<const Parameter> parameters = {});

  /// Moves to the next result set, or returns false at the end of the response.
  bool next_result();
  const std::vector<ResultColumn>& columns() const;
  /// Returns an empty span after the last row of the result set. The values are valid until the next call.
  std::span<const Value> next_row();

  /// Reads the rest of the response, and discards its rows.
  const Completion& finish();
  /// Tells the server to stop, and discards the rest of the response.
  void cancel();

  /// Bulk-loads rows until `next_row` returns an empty one, and returns the server's count of rows. If
  /// `next_row` throws, or a value does not fit its column, the server is told to ignore all the rows.
  std::uint64_t insert_rows(const QualifiedName& table,
                            const std::function<std::span<const Value>()>& next_row);

  /// Runs a WRITETEXT BULK or UPDATETEXT BULK statement, and sends it `data`, which is text or bytes.
  const Completion& write_text(std::string_view statement, const Value& data);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace sqlxml::tds
