#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include <mysql.h>

#include "sqlxml/base/error.hpp"

namespace sqlxml::mysql {

/// The values of MySQL's ssl-mode, from the weakest to the strongest.
enum class TlsMode { disabled, preferred, required, verify_ca, verify_identity };

/// How to reach a server. An empty string or a zero leaves the choice to Connector/C.
struct ConnectOptions {
  /// Takes each setting from the URL, or else from the option files, or else from the environment.
  static ConnectOptions from_url(std::string_view url, const DiagnosticHandler& on_warning);

  std::string host{};
  unsigned port = 0;
  std::string socket{};
  mysql_protocol_type protocol = MYSQL_PROTOCOL_DEFAULT;
  std::string user{};
  std::string password{};
  std::string database{};
  unsigned connect_timeout_seconds = 0;
  bool compresses = false;
  TlsMode tls = TlsMode::preferred;
  std::map<mysql_option, std::string> texts{};  ///< Those that Connector/C takes as they are, such as ssl-ca.
};

}  // namespace sqlxml::mysql
