#pragma once

#include <filesystem>
#include <memory>
#include <optional>

#include "sqlxml/binxml/binxml.hpp"
#include "sqlxml/mapping/sql_type.hpp"
#include "sqlxml/nbfx/nbfx.hpp"
#include "sqlxml/xml/events.hpp"

// Jobs on documents of any format. An input may also be a capture: hex, base64, HTTP or net.tcp.
namespace sqlxml {

enum class Format { xml, binxml, nbfx };

struct InputOptions {
  std::optional<Format> format{};  ///< If unset, the format is detected from the content.
  NbfxOptions nbfx{};
  ReadLimits limits{};
  DiagnosticHandler on_warning{};
  /// For `convert`: the CLR type that the SQL-UDT values of MS-BINXML are decoded as.
  std::optional<SqlType> udt_type{};
};

struct OutputOptions {
  Format format = Format::xml;
  BinXmlVersion binxml_version = BinXmlVersion::v2;
  BinXmlText binxml_text = BinXmlText::utf16;
  NbfxOptions nbfx{};
};

/// The format that a file name's ending implies, before any .gz or .zst.
std::optional<Format> format_of_path(const std::filesystem::path& path);

/// Streams a document into another format. After a failure, what reached `output` is not well-formed.
void convert(ByteSource& input, Sink& output, const OutputOptions& options = {},
             const InputOptions& input_options = {});

/// Passes each validity error to `on_error`, and returns how many there were. Throws if the XSD does not
/// compile or the document is not well-formed.
std::uint64_t validate(ByteSource& document, ByteSource& xsd, const DiagnosticHandler& on_error,
                       const InputOptions& options = {});

/// Lists the offset, bytes and meaning of each token of a binary document. At an error it lists what came
/// before, and throws.
void inspect(ByteSource& document, Sink& listing, const InputOptions& options = {});

}  // namespace sqlxml
