#pragma once

#include "sqlxml/tds/client.hpp"
#include "tds/src/prelogin.hpp"

// How client and server agree on what to encrypt (MS-SSTDS 2.2.6.4). In the specification's terms, `off`
// means that only the login is encrypted, and `not_supported` that nothing is.
namespace sqlxml::tds {

enum class Protection { none, first_packet, everything };

/// `is_server_local` must come from the address that was connected to, not from the host's name.
EncryptionOffer client_offer(const ClientOptions& options, bool is_server_local);

/// `setting` is `not_supported` for a server without a certificate, `off` for one that can encrypt, and `on`
/// for one that requires it.
EncryptionOffer server_answer(EncryptionOffer setting, EncryptionOffer offer);

/// Throws if the two sides cannot agree. Unlike in the specification, a client that offered to encrypt its
/// login never falls back to sending it unencrypted.
Protection agreed_protection(EncryptionOffer offer, EncryptionOffer answer);

}  // namespace sqlxml::tds
