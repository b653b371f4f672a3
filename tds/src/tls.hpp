#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

struct ssl_ctx_st;
struct ssl_st;

// TLS through OpenSSL, from memory to memory, since its handshake travels inside packets.
namespace sqlxml::tds {

struct FreeTls {
  void operator()(ssl_ctx_st* context) const;
  void operator()(ssl_st* session) const;
};

class TlsContext {
 public:
  /// Trusts the certificates of `ca_file`, or if that is empty the system's.
  static TlsContext for_client(const std::string& ca_file);
  static TlsContext for_server(const std::string& certificate_file, const std::string& key_file);

 private:
  friend class TlsSession;
  TlsContext();

  std::unique_ptr<ssl_ctx_st, FreeTls> context_;
};

class TlsSession {
 public:
  /// The server's side.
  explicit TlsSession(const TlsContext& context);
  /// The client's side, which takes only a trusted certificate for `host`.
  TlsSession(const TlsContext& context, const std::string& host);

  /// Takes bytes from the peer.
  void receive(std::string_view bytes);
  /// Gives the bytes for the peer.
  std::string take_output();

  /// False if the handshake needs more from the peer.
  bool continue_handshake();

  void encrypt(std::string_view bytes);
  /// Unset if it needs more from the peer, and 0 at the end.
  std::optional<std::size_t> decrypt(std::span<char> buffer);
  bool has_input() const;

 private:
  std::unique_ptr<ssl_st, FreeTls> session_;
};

}  // namespace sqlxml::tds
