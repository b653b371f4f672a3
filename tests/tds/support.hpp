#pragma once

#include <cstdlib>
#include <mutex>
#include <thread>

#include "mapping/internal/cast.hpp"
#include "sqlxml/engine/gateway.hpp"
#include "sqlxml/tds/client.hpp"
#include "tds/internal/tokens.hpp"
#include "tds/src/channel.hpp"
#include "tds/src/token_stream.hpp"
#include "tests/support/live.hpp"

// Every server here listens on loopback, at a port that the system picks.
namespace sqlxml::test {

using namespace std::chrono_literals;  // NOLINT(google-build-using-namespace)
using Lines = std::vector<std::string>;

inline constexpr const char* endless_query =
    "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n";

inline std::string numbers_up_to(int last) {
  return fmt::format(
      "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT {}) SELECT i FROM n", last);
}

inline tds::ClientOptions login_at(std::uint16_t port) {
  return {.host = "127.0.0.1", .port = port, .user = "ann", .password = "secret"};
}

inline std::string values_database(const TempDir& dir) {
  return dir.sqlite("shop.sqlite", read_file(source_path("tests/tds/values.sql")));
}

/// A certificate that signs itself, and then its key. Returns the path.
inline std::string make_certificate(const TempDir& dir, const std::string& name,
                                    const std::string& subject = "IP:127.0.0.1") {
  return dir.write(name,
                   output_of(words("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes "
                                   "-keyout - -subj /CN=test -addext subjectAltName=" +
                                   subject)));
}

/// Each row of each result, with its values joined by bars.
inline Lines read_lines(tds::Client& client) {
  Lines lines;
  std::string scratch;
  while (client.next_result()) {
    for (std::span<const Value> row; !(row = client.next_row()).empty();) {
      std::string& line = lines.emplace_back();
      for (const Value& value : row) {
        const auto* bytes = std::get_if<Bytes>(&value);
        line.append(&value == row.data() ? "" : "|")
            .append(bytes != nullptr ? as_chars(*bytes) : text_of(value, scratch).value_or("NULL"));
      }
    }
  }
  return lines;
}

inline Lines ask(tds::Client& client, std::string_view sql) {
  client.execute(sql);
  return read_lines(client);
}

inline std::string tokens(std::initializer_list<tds::Token> list) {
  std::string bytes;
  for (const tds::Token& token : list) tds::put_token(bytes, token);
  return bytes;
}

inline std::string in_packets(tds::MessageType type, std::string_view message) {
  StringSink stream;
  tds::MessageWriter(stream).send(type, message);
  return stream.str();
}

/// The gateway to values.sql, on a thread of the test.
class TestGateway {
 public:
  explicit TestGateway(tds::ServerOptions options = {})
      : path_(values_database(dir_)),
        gateway_(path_, completed(std::move(options))),
        thread_([this] { gateway_.run(); }) {}
  ~TestGateway() { gateway_.stop(); }

  const TempDir& dir() const { return dir_; }
  const std::string& path() const { return path_; }
  std::uint16_t port() const { return gateway_.port(); }
  tds::ClientOptions login() const { return login_at(port()); }

  std::string url(std::string_view options = {}) const {
    ::setenv("SQLXML_PASSWORD", "secret", 1);
    return fmt::format("tds://ann@{}/shop?{}", gateway_.address(), options);
  }

  std::size_t warning_count(std::string_view part) {
    const std::scoped_lock lock(mutex_);
    std::size_t count = 0;
    for (const std::string& warning : warnings_) count += warning.find(part) == std::string::npos ? 0U : 1U;
    return count;
  }

 private:
  tds::ServerOptions completed(tds::ServerOptions options) {
    options.port = 0;
    options.user = "ann";
    options.password = "secret";
    options.on_warning = [this](const Diagnostic& warning) {
      const std::scoped_lock lock(mutex_);
      warnings_.push_back(to_string(warning));
    };
    return options;
  }

  TempDir dir_;
  std::string path_;
  std::mutex mutex_;
  Lines warnings_;
  Gateway gateway_;
  std::jthread thread_;
};

}  // namespace sqlxml::test
