#include "tds/src/tls.hpp"

#include <array>
#include <system_error>

#include <fmt/core.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>

#include "sqlxml/base/error.hpp"

namespace sqlxml::tds {
namespace {

Error tls_error(std::string_view what, const std::string& file = {}) {
  const unsigned long code = ERR_peek_error();
  const char* known = ERR_reason_error_string(code);
  std::string reason = known == nullptr ? "no reason is given" : known;
  if (ERR_GET_LIB(code) == ERR_LIB_SYS) reason = std::generic_category().message(ERR_GET_REASON(code));
  ERR_clear_error();
  return Error(fmt::format("{}: {}", what, reason), {}, {.file = file});
}

}  // namespace

void FreeTls::operator()(ssl_ctx_st* context) const { SSL_CTX_free(context); }
void FreeTls::operator()(ssl_st* session) const { SSL_free(session); }

TlsContext::TlsContext() : context_(SSL_CTX_new(TLS_method())) {
  if (!context_) throw tls_error("cannot start TLS");
  // Both sides must know which packet ends the handshake, since the framing changes there. TLS 1.3 and
  // session resumption leave that unclear, so both are off.
  SSL_CTX_set_min_proto_version(context_.get(), TLS1_2_VERSION);
  SSL_CTX_set_max_proto_version(context_.get(), TLS1_2_VERSION);
  SSL_CTX_set_options(context_.get(), SSL_OP_NO_TICKET | SSL_OP_NO_RENEGOTIATION);
  SSL_CTX_set_session_cache_mode(context_.get(), SSL_SESS_CACHE_OFF);
  // Without this, OpenSSL would prompt on the terminal for the passphrase of an encrypted key.
  SSL_CTX_set_default_passwd_cb(context_.get(), [](char*, int, int, void*) { return -1; });
}

TlsContext TlsContext::for_client(const std::string& ca_file) {
  TlsContext tls;
  SSL_CTX* context = tls.context_.get();
  SSL_CTX_set_verify(context, SSL_VERIFY_PEER, nullptr);
  if ((ca_file.empty() ? SSL_CTX_set_default_verify_paths(context)
                       : SSL_CTX_load_verify_locations(context, ca_file.c_str(), nullptr)) != 1)
    throw tls_error("cannot read the certificates to trust", ca_file);
  return tls;
}

TlsContext TlsContext::for_server(const std::string& certificate_file, const std::string& key_file) {
  TlsContext tls;
  SSL_CTX* context = tls.context_.get();
  if (SSL_CTX_use_certificate_chain_file(context, certificate_file.c_str()) != 1)
    throw tls_error("cannot read the certificate", certificate_file);
  if (SSL_CTX_use_PrivateKey_file(context, key_file.c_str(), SSL_FILETYPE_PEM) != 1 ||
      SSL_CTX_check_private_key(context) != 1)
    throw tls_error("cannot use the key", key_file);
  return tls;
}

TlsSession::TlsSession(const TlsContext& context) : session_(SSL_new(context.context_.get())) {
  if (session_) SSL_set_bio(session_.get(), BIO_new(BIO_s_mem()), BIO_new(BIO_s_mem()));
  if (!session_ || SSL_get_rbio(session_.get()) == nullptr || SSL_get_wbio(session_.get()) == nullptr)
    throw tls_error("cannot start TLS");
  SSL_set_accept_state(session_.get());
}

TlsSession::TlsSession(const TlsContext& context, const std::string& host) : TlsSession(context) {
  SSL* session = session_.get();
  SSL_set_connect_state(session);
  if (X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(session), host.c_str()) == 1) return;
  ERR_clear_error();
  SSL_set_hostflags(session, X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS);
  std::string name = host;
  if (name.empty() || SSL_set1_host(session, name.c_str()) != 1 ||
      SSL_ctrl(session, SSL_CTRL_SET_TLSEXT_HOSTNAME, TLSEXT_NAMETYPE_host_name, name.data()) != 1)
    throw tls_error("cannot ask for the certificate of this host");
}

void TlsSession::receive(std::string_view bytes) {
  std::size_t size = 0;
  if (!bytes.empty() && BIO_write_ex(SSL_get_rbio(session_.get()), bytes.data(), bytes.size(), &size) != 1)
    throw tls_error("TLS failed");
}

std::string TlsSession::take_output() {
  BIO* output = SSL_get_wbio(session_.get());
  std::string bytes(BIO_ctrl_pending(output), '\0');
  std::size_t size = 0;
  if (!bytes.empty() && BIO_read_ex(output, bytes.data(), bytes.size(), &size) != 1)
    throw tls_error("TLS failed");
  return bytes;
}

bool TlsSession::continue_handshake() {
  ERR_clear_error();
  const int result = SSL_do_handshake(session_.get());
  if (result == 1) return true;
  if (SSL_get_error(session_.get(), result) == SSL_ERROR_WANT_READ) return false;
  const long verdict = SSL_get_verify_result(session_.get());
  if (verdict == X509_V_OK) throw tls_error("the TLS handshake failed");
  ERR_clear_error();
  throw Error(fmt::format("the server's certificate is refused: {}; ca=FILE names the certificates to trust",
                          X509_verify_cert_error_string(verdict)));
}

void TlsSession::encrypt(std::string_view bytes) {
  std::size_t size = 0;
  if (SSL_write_ex(session_.get(), bytes.data(), bytes.size(), &size) != 1) throw tls_error("TLS failed");
}

std::optional<std::size_t> TlsSession::decrypt(std::span<char> buffer) {
  ERR_clear_error();
  std::size_t size = 0;
  if (SSL_read_ex(session_.get(), buffer.data(), buffer.size(), &size) == 1) return size;
  const int problem = SSL_get_error(session_.get(), 0);
  if (problem == SSL_ERROR_WANT_READ) return std::nullopt;
  if (problem == SSL_ERROR_ZERO_RETURN) return 0;
  throw tls_error("TLS failed");
}

bool TlsSession::has_input() const {
  return SSL_pending(session_.get()) > 0 || BIO_ctrl_pending(SSL_get_rbio(session_.get())) > 0;
}

}  // namespace sqlxml::tds
