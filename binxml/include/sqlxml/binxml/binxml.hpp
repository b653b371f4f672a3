#pragma once

#include <memory>

#include "sqlxml/xml/events.hpp"
#include "sqlxml/xml/limits.hpp"

// MS-BINXML, the binary XML of SQL Server.
namespace sqlxml {

enum class BinXmlVersion { v1 = 1, v2 = 2 };

/// When to store a date or time in a token of version 1 rather than as a string. Those tokens can change the
/// text: they read back with a Z where the value had no zone, and with three fraction digits or none.
enum class Version1Dates {
  same_text,   ///< Only if it reads back as the same text.
  same_value,  ///< Whenever the token holds the value exactly.
};

/// How string values are stored. Names and namespaces are always in UTF-16.
enum class BinXmlText {
  utf16,  ///< SQL-NVARCHAR.
  utf8,   ///< SQL-VARCHAR in code page 65001.
};

struct BinXmlOptions {
  BinXmlVersion version = BinXmlVersion::v2;
  Version1Dates version1_dates = Version1Dates::same_text;
  BinXmlText text = BinXmlText::utf16;
};

class BinXmlWriter : public XmlWriter {
 public:
  /// Starts a nested document, which has its own header and name tables, and lasts until
  /// `end_nested_document`. A reader delivers it as ordinary content.
  virtual void start_nested_document() = 0;
  virtual void end_nested_document() = 0;

  /// Writes an extension token, whose bytes readers skip.
  virtual void extension(Bytes bytes) = 0;
};

/// A value gets its typed token where that reads back as the same text; otherwise it is a string.
/// `sink` must outlive the writer.
std::unique_ptr<BinXmlWriter> make_binxml_writer(Sink& sink, const BinXmlOptions& options = {});

/// Reads a document or a fragment of either version. `source` must outlive the reader.
std::unique_ptr<XmlReader> make_binxml_reader(ByteSource& source, const ReadLimits& limits = {});

}  // namespace sqlxml
