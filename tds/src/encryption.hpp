#pragma once

#include "sqlxml/tds/client.hpp"
#include "tds/src/prelogin.hpp"

// 2.2.6.4: how both sides agree on what is encrypted.
namespace sqlxml::tds {

enum class Protection { none, first_packet, everything };

/// `is_server_local` is of the address that was reached, not of its name.
EncryptionOffer client_offer(const ClientOptions& options, bool is_server_local);

/// `setting` is `off` for a server that can encrypt, and `on` for one that must.
EncryptionOffer server_answer(EncryptionOffer setting, EncryptionOffer offer);

/// Throws if the connection must end. Unlike in the specification, a client that offered to encrypt its
/// login never goes on without.
Protection agreed_protection(EncryptionOffer offer, EncryptionOffer answer);

}  // namespace sqlxml::tds
