#pragma once

#include <chrono>
#include <cstddef>
#include <optional>
#include <string>

#include "sqlxml/base/error.hpp"
#include "sqlxml/tds/types.hpp"

namespace sqlxml::tds {

struct ServerOptions {
  std::string host = "127.0.0.1";
  std::uint16_t port = 1433;  ///< 0 picks a free one.
  std::string user{};
  std::string password{};

  /// The path of a PEM certificate. If it is set, the server offers TLS.
  std::string certificate_file{};
  std::string key_file{};  ///< By default, the key is in the certificate's file.
  bool requires_tls = false;

  std::size_t max_connections = 100;  ///< At least 1.
  std::size_t max_message_bytes = std::size_t{1} << 20U;
  /// How long a client may take to send a whole request, or to accept more of an answer. It must not be zero.
  std::chrono::milliseconds idle_timeout = std::chrono::minutes(5);
  /// How long one statement may run, including the time to send its rows. Zero means no limit.
  std::chrono::milliseconds query_timeout = std::chrono::minutes(10);
  /// The largest string that a query may read or make. Zero leaves the database's own limit.
  std::size_t max_value_bytes = std::size_t{64} << 20U;

  std::optional<DecimalLayout> decimals{};  ///< By default, the one that each client is known to read.

  /// Receives a warning for each connection that is refused or dropped. Calls come from any thread, but never
  /// overlap.
  DiagnosticHandler on_warning{};
};

}  // namespace sqlxml::tds
