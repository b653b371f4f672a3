#include "tds/src/encryption.hpp"

namespace sqlxml::tds {

EncryptionOffer client_offer(const ClientOptions& options, bool is_server_local) {
  switch (options.encryption) {
    case Encryption::off: return EncryptionOffer::not_supported;
    case Encryption::login: return EncryptionOffer::off;
    case Encryption::on: return EncryptionOffer::on;
    case Encryption::automatic: break;
  }
  return is_server_local && options.ca_file.empty() ? EncryptionOffer::not_supported : EncryptionOffer::on;
}

EncryptionOffer server_answer(EncryptionOffer setting, EncryptionOffer offer) {
  if (setting == EncryptionOffer::not_supported) return setting;
  if (offer == EncryptionOffer::on || offer == EncryptionOffer::required) return EncryptionOffer::on;
  return setting == EncryptionOffer::on ? EncryptionOffer::required : offer;
}

Protection agreed_protection(EncryptionOffer offer, EncryptionOffer answer) {
  if (offer == EncryptionOffer::not_supported) {
    if (answer == EncryptionOffer::not_supported) return Protection::none;
    throw Error("the server requires TLS, and the client did not offer it; encrypt=on does");
  }
  if (answer == EncryptionOffer::on || answer == EncryptionOffer::required) return Protection::everything;
  if (answer == EncryptionOffer::off && offer == EncryptionOffer::off) return Protection::first_packet;
  throw Error(
      "the server does not offer TLS, so the password was not sent; encrypt=off sends it unencrypted");
}

}  // namespace sqlxml::tds
