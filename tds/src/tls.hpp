#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

struct ssl_ctx_st;
struct ssl_st;

// TLS through OpenSSL. It works on memory buffers rather than on the socket, because in TDS the handshake
// travels inside packets.
namespace sqlxml::tds {

struct FreeTls {
  void operator()(ssl_ctx_st* context) const;
  void operator()(ssl_st* session) const;
};

class TlsContext {
 public:
  /// Trusts the certificates in `ca_file`, or the system's if that is empty.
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
  /// The client's side, which accepts only a trusted certificate that names `host`.
  TlsSession(const TlsContext& context, const std::string& host);

  /// Feeds in bytes that arrived from the peer.
  void receive(std::string_view bytes);
  /// Removes and returns the bytes that must be sent to the peer.
  std::string take_output();

  /// Returns true once the handshake is done, and false if it needs more bytes from the peer.
  bool continue_handshake();

  void encrypt(std::string_view bytes);
  /// Returns the number of bytes decrypted, 0 at the end, or nullopt if it needs more bytes from the peer.
  std::optional<std::size_t> decrypt(std::span<char> buffer);
  bool has_input() const;

 private:
  std::unique_ptr<ssl_st, FreeTls> session_;
};

}  // namespace sqlxml::tds
