#pragma once

#include "gateway/src/database.hpp"
#include "tds/internal/server.hpp"

namespace sqlxml::gateway {

/// Each statement sees the file as it is then, and holds no lock afterwards, except in a transaction.
std::unique_ptr<tds::Session> open_session(Served served, std::uint16_t spid);

}  // namespace sqlxml::gateway
