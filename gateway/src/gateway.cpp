#include "sqlxml/engine/gateway.hpp"

#include "base/internal/unicode.hpp"
#include "gateway/src/session.hpp"
#include "sqlxml/sources/sqlite.hpp"

namespace sqlxml {
namespace {

tds::Service service_for(const std::filesystem::path& database, tds::ServerOptions options) {
  open_sqlite(database);  // Report a bad file now, rather than at each request.
  const gateway::Served served{std::filesystem::absolute(database),
                               std::string(utf8_prefix(database.stem().string(), tds::max_short_bytes)),
                               options.query_timeout, options.max_value_bytes};
  return {std::move(options), served.name,
          [served](std::uint16_t spid) { return gateway::open_session(served, spid); }};
}

}  // namespace

struct Gateway::State : tds::Server {
  using Server::Server;
};

Gateway::Gateway(const std::filesystem::path& database, tds::ServerOptions options)
    : state_(std::make_unique<State>(service_for(database, std::move(options)))) {}

Gateway::~Gateway() = default;

const std::string& Gateway::address() const { return state_->address(); }
std::uint16_t Gateway::port() const { return state_->port(); }
void Gateway::run() { state_->run(); }
void Gateway::stop() noexcept { state_->stop(); }

}  // namespace sqlxml
