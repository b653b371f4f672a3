#pragma once

#include <cstdint>
#include <memory>

#include "tds/internal/server.hpp"
#include "tds/src/socket.hpp"
#include "tds/src/tls.hpp"

namespace sqlxml::tds {

/// Runs the server's state machine (MS-SSTDS 3.3.5) for one connection, until the client leaves. If the
/// server drops the connection instead, this throws the reason. `tls` is null if the server does not offer
/// TLS.
void serve_connection(const Service& service, const TlsContext* tls, std::unique_ptr<Socket> socket,
                      std::uint16_t spid);

}  // namespace sqlxml::tds
