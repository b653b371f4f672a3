#pragma once

#include "engine/src/captures/framing.hpp"
#include "sqlxml/base/error.hpp"

namespace sqlxml::captures {

/// Whether `start` begins as either side of a net.tcp connection does. The server's side may also begin like
/// a string table of MC-NBFSE, so the caller should rule that out.
bool starts_like_nmf(std::string_view start);

/// Yields the messages in one direction of a stream in MC-NMF, the .NET Message Framing Protocol. `input`
/// must outlive it.
std::unique_ptr<Framing> make_nmf_framing(InputBuffer& input, DiagnosticHandler on_warning,
                                          RecordTrace trace);

}  // namespace sqlxml::captures
