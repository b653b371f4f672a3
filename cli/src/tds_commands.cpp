#include "cli/src/tds_commands.hpp"

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <tuple>

#include <fmt/core.h>

#include "base/internal/messages.hpp"
#include "base/internal/number_text.hpp"
#include "cli/src/command.hpp"
#include "cli/src/console.hpp"
#include "sources/sqlite/internal/process_settings.hpp"
#include "sqlxml/engine/gateway.hpp"
#include "sqlxml/tds/inspect.hpp"

namespace sqlxml::cli {
namespace {

std::uint32_t whole_seconds(std::chrono::milliseconds time) {
  return static_cast<std::uint32_t>(std::chrono::duration_cast<std::chrono::seconds>(time).count());
}

struct ServeArguments {
  std::string database;
  tds::ServerOptions options{.on_warning = print_warning};
  std::uint32_t idle_seconds = whole_seconds(options.idle_timeout);
  std::uint32_t query_seconds = whole_seconds(options.query_timeout);
  std::uint64_t max_memory_bytes = std::uint64_t{1} << 30U;
};

template <class Integer>
Option bounded_option(const std::string& name, std::string_view help, Integer& target) {
  const auto take = [name, &target](const std::string& value) {
    const std::optional<Integer> number = parse_integer<Integer>(value);
    if (!number) {
      throw Error::usage(fmt::format("{} takes a whole number up to {}, not {}", name,
                                     std::numeric_limits<Integer>::max(), quote_value(value)));
    }
    target = *number;
  };
  return {name, "N", fmt::format("{} (default: {})", help, target), Option::Arity::one, take};
}

/// While it lives, SIGINT and SIGTERM stop the gateway.
class StopOnSignals {
 public:
  explicit StopOnSignals(Gateway& gateway) {
    running = &gateway;
    handle_with([](int) {
      if (Gateway* stopped = running) stopped->stop();
    });
  }
  StopOnSignals(const StopOnSignals&) = delete;
  StopOnSignals& operator=(const StopOnSignals&) = delete;
  ~StopOnSignals() { running = nullptr; }

 private:
  static void handle_with(void (*handler)(int)) {
    for (const int number : {SIGINT, SIGTERM}) std::ignore = std::signal(number, handler);
  }

  static inline std::atomic<Gateway*> running = nullptr;
};

ExitStatus run_serve(const ServeArguments& arguments) {
  tds::ServerOptions options = arguments.options;
  const char* password = std::getenv("SQLXML_PASSWORD");
  if (password == nullptr) throw Error::usage("set SQLXML_PASSWORD to the password that clients must give");
  options.password = password;
  options.idle_timeout = std::chrono::seconds(arguments.idle_seconds);
  options.query_timeout = std::chrono::seconds(arguments.query_seconds);
  sqlite::limit_memory(arguments.max_memory_bytes);
  Gateway gateway(arguments.database, std::move(options));
  const StopOnSignals stopper(gateway);
  // A script may close our standard error once it has read the next line. Later warnings must not end the
  // server.
  std::ignore = std::signal(SIGPIPE, SIG_IGN);
  print_message(fmt::format("listening on {}\n", gateway.address()));
  gateway.run();
  return ExitStatus::done;
}

}  // namespace

void list_tds_stream(ByteSource& stream, Sink& listing) { tds::inspect(stream, listing); }

Command serve_command() {
  const auto arguments = std::make_shared<ServeArguments>();
  tds::ServerOptions& options = arguments->options;
  Command command{
      "serve",
      "Let clients of TDS 4.2 query an SQLite file, read-only",
      {"sqlxml serve shop.sqlite --user ann",
       "sqlxml serve shop.sqlite --user ann --host 0.0.0.0 --certificate cert.pem --key key.pem "
       "--require-tls"},
      {required(single("DATABASE", "", "An SQLite file", arguments->database)),
       required(single("--user", "NAME",
                       "The user who may log in, with the password in SQLXML_PASSWORD (required)",
                       options.user)),
       single("--host", "ADDRESS", "The address to listen on (default: 127.0.0.1)", options.host),
       bounded_option("--port", "The port to listen on; 0 picks a free one", options.port),
       choice<tds::DecimalLayout>("--decimals", "How decimals are encoded (default: as each client expects)",
                                  {{"sybase", tds::DecimalLayout::sybase},
                                   {"microsoft", tds::DecimalLayout::microsoft},
                                   {"specification", tds::DecimalLayout::specification}},
                                  options.decimals)},
      [arguments] { return run_serve(*arguments); }};
  add_group(
      command, "TLS",
      {single("--certificate", "FILE", "Offer TLS with this PEM certificate", options.certificate_file),
       single("--key", "FILE", "The certificate's private key (default: in the same file)", options.key_file),
       flag("--require-tls", "Refuse clients that do not use TLS",
            [&options] { options.requires_tls = true; })});
  add_group(
      command, "Limits",
      {bounded_option("--max-connections", "The most connections at one time", options.max_connections),
       bounded_option("--max-message-bytes", "The limit on the size of a request", options.max_message_bytes),
       bounded_option("--idle-seconds", "How long to wait for a client", arguments->idle_seconds),
       bounded_option("--query-seconds", "How long a statement may run", arguments->query_seconds),
       bounded_option("--max-value-bytes", "The limit on the size of a value in a query",
                      options.max_value_bytes),
       bounded_option("--max-memory-bytes", "The limit on SQLite's memory, for all queries together",
                      arguments->max_memory_bytes)});
  return command;
}

}  // namespace sqlxml::cli
