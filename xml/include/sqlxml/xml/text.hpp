#pragma once

#include <memory>

#include "sqlxml/xml/events.hpp"
#include "sqlxml/xml/limits.hpp"

namespace sqlxml {

/// Writes XML as UTF-8 text, and adds no white space. `sink` must outlive the writer.
std::unique_ptr<XmlWriter> make_text_writer(Sink& sink);

/// Reads a document or a fragment of text XML, in any encoding. It fetches no external entity or DTD.
/// `source` must outlive the reader.
std::unique_ptr<XmlReader> make_text_reader(ByteSource& source, const ReadLimits& limits = {});

}  // namespace sqlxml
