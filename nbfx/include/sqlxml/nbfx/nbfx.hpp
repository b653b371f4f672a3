#pragma once

#include <memory>

#include "sqlxml/nbfx/dictionary.hpp"
#include "sqlxml/xml/events.hpp"
#include "sqlxml/xml/limits.hpp"

// MC-NBFX, the binary XML of .NET and WCF.
namespace sqlxml {

struct NbfxOptions {
  /// The strings that both sides know beforehand.
  std::shared_ptr<const NbfxDictionary> dictionary{};

  /// If set, each root element is a message that starts with an MC-NBFSE string table, and the strings of
  /// those tables accumulate here. Start with an empty dictionary for each direction of a connection, and
  /// pass it to each reader or writer in turn.
  std::shared_ptr<NbfxDictionary> session{};
};

/// Drops an XML declaration and white space outside the root, and writes CDATA as text. Throws at a
/// processing instruction or a DOCTYPE, and at what .NET refuses: text outside the root, or a second root.
class NbfxWriter : public XmlWriter {
 public:
  /// Writes a list, which reads back as the items with spaces between them.
  virtual void list(std::span<const Atom> items) = 0;

  /// Writes one element for each item. If all items have the same type, and arrays can hold that type, they
  /// go into one Array record.
  virtual void array(const Name& name, std::span<const Attribute> attributes,
                     std::span<const Atom> items) = 0;
};

/// A value gets its typed record where that reads back as the same text. `sink` must outlive the writer.
std::unique_ptr<NbfxWriter> make_nbfx_writer(Sink& sink, const NbfxOptions& options = {});

/// An id that is in no dictionary is read as the text `strN`, and the first such id gives a warning. `source`
/// must outlive the reader.
std::unique_ptr<XmlReader> make_nbfx_reader(ByteSource& source, const NbfxOptions& options = {},
                                            const ReadLimits& limits = {},
                                            const DiagnosticHandler& on_warning = {});

}  // namespace sqlxml
