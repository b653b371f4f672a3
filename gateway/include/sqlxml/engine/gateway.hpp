#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "sqlxml/tds/server_options.hpp"

namespace sqlxml {

/// Serves an SQLite file, read-only, to clients of TDS 4.2.
class Gateway {
 public:
  /// Starts to listen. Throws if it cannot, or cannot read the database.
  Gateway(const std::filesystem::path& database, tds::ServerOptions options);
  Gateway(const Gateway&) = delete;
  Gateway& operator=(const Gateway&) = delete;
  ~Gateway();

  /// The numeric HOST:PORT that it listens on.
  const std::string& address() const;
  std::uint16_t port() const;

  /// Answers each connection on a thread of its own. Returns after `stop`, once all have ended.
  void run();
  /// Safe on any thread, and in a signal handler.
  void stop() noexcept;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace sqlxml
