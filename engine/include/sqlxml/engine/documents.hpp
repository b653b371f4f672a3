#pragma once

#include <filesystem>
#include <memory>
#include <optional>

#include "sqlxml/binxml/binxml.hpp"
#include "sqlxml/xml/events.hpp"

// Jobs on documents of any format. The format of an input is told by its content.
namespace sqlxml {

enum class Format { xml, binxml };

struct OutputOptions {
  Format format = Format::xml;
  BinXmlVersion binxml_version = BinXmlVersion::v2;
};

/// The format that a name's ending implies.
std::optional<Format> format_of_path(const std::filesystem::path& path);

/// Streams a document into another format. After a failure, what reached `output` is not well-formed.
void convert(ByteSource& input, Sink& output, const OutputOptions& options = {});

/// Passes each validity error to `on_error`, and returns how many there were. Throws if the XSD does not
/// compile or the document is not well-formed.
std::uint64_t validate(ByteSource& document, ByteSource& xsd, const DiagnosticHandler& on_error);

}  // namespace sqlxml
