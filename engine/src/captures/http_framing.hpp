#pragma once

#include "engine/src/captures/framing.hpp"

namespace sqlxml::captures {

/// Whether `start` begins with the first line of an HTTP request or response.
bool starts_like_http(std::string_view start);

/// Yields the bodies of a series of HTTP messages (RFC 9112), as tools save them. `input` must outlive it.
std::unique_ptr<Framing> make_http_framing(InputBuffer& input, DiagnosticHandler on_warning,
                                           RecordTrace trace);

}  // namespace sqlxml::captures
