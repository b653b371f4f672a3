#pragma once

#include <memory>
#include <string_view>

#include "base/internal/sqlstate.hpp"
#include "sqlxml/xml/limits.hpp"
#include "xml/internal/text_input.hpp"

namespace sqlxml {

/// What reads the markup that PlainScanner accepts.
enum class PlainMarkup {
  scanned,  ///< The scanner does, as usual.
  parsed,   ///< Xerces does. The tests use this as the reference for the scanner.
};

/// What becomes of a reference to a control character, such as `&#x0B;`. XML 1.0 forbids it, but SQL Server's
/// FOR XML and .NET write it.
enum class ControlReferences {
  refused,
  read,  ///< Only in text that PlainScanner reads, and so not after a DOCTYPE.
};

struct TextReaderOptions {
  TextInput::Form form = TextInput::Form::fragment;
  std::string_view sqlstate = sqlstate::invalid_xml_content;  ///< Of the error for malformed input.
  PlainMarkup plain_markup = PlainMarkup::scanned;
  ControlReferences control_references = ControlReferences::refused;
};

std::unique_ptr<XmlReader> make_text_reader(ByteSource& source, const ReadLimits& limits,
                                            const TextReaderOptions& options);

}  // namespace sqlxml
