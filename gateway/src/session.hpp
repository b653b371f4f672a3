#pragma once

#include "gateway/src/database.hpp"
#include "tds/internal/server.hpp"

namespace sqlxml::gateway {

/// Opens a client's session on the served file. Outside a transaction, each statement sees the file as it is
/// at that moment, and holds no lock afterwards.
std::unique_ptr<tds::Session> open_session(Served served, std::uint16_t spid);

}  // namespace sqlxml::gateway
