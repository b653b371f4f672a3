#pragma once

#include <memory>

#include "engine/src/captures/layers.hpp"
#include "xml/internal/binary_input.hpp"
#include "xml/internal/text_reader.hpp"

// The three formats, for a document that has nothing around it any more.
namespace sqlxml::captures {

/// Detects the format from the first bytes, unless the options name it. Throws for input of another kind.
Format detect_format(Layers& input, const InputOptions& options);

std::unique_ptr<XmlReader> make_format_reader(Format format, ByteSource& source, const InputOptions& options,
                                              const TokenTrace& trace,
                                              ControlReferences controls = ControlReferences::refused);

}  // namespace sqlxml::captures
