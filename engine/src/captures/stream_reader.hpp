#pragma once

#include <memory>

#include "engine/src/captures/messages.hpp"
#include "xml/internal/text_reader.hpp"

namespace sqlxml::captures {

/// Reads all the messages of a stream as one fragment, with a line break between them. A stream without a
/// message is an error. `input` must outlive the reader.
std::unique_ptr<XmlReader> make_stream_reader(Protocol protocol, InputBuffer& input,
                                              const InputOptions& options, ControlReferences controls);

/// Yields the same fragment as text XML.
std::unique_ptr<ByteSource> make_stream_text(Protocol protocol, InputBuffer& input,
                                             const InputOptions& options);

/// The format of the first message, without consuming any input. Returns nullopt if there is no message near
/// the start, or an error before it, which the reader will report.
std::optional<Format> peek_first_format(Protocol protocol, InputBuffer& input, const InputOptions& options);

}  // namespace sqlxml::captures
