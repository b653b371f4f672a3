#pragma once

#include <cstdint>
#include <memory>

#include "sqlxml/xml/events.hpp"
#include "sqlxml/xml/limits.hpp"

namespace sqlxml {

/// Checks documents against one XSD 1.0, as they stream by. Lengths count characters, not UTF-16 units.
/// If the XSD is that of a forest of one table, a document is any number of its rows.
class Validator {
 public:
  /// Throws if the XSD does not compile. It may include and import local files, found from `xsd.name()`.
  /// `limits` are for documents.
  explicit Validator(ByteSource& xsd, const ReadLimits& limits = {});
  Validator(const Validator&) = delete;
  Validator& operator=(const Validator&) = delete;
  ~Validator();

  // Each passes every error to `on_error` and returns how many there were. Each throws if the document is
  // not well-formed, or is nested too deeply.
  std::uint64_t validate(ByteSource& text_xml, const DiagnosticHandler& on_error);
  std::uint64_t validate(XmlReader& reader, const DiagnosticHandler& on_error);

 private:
  class Session;
  std::unique_ptr<Session> session_;
};

}  // namespace sqlxml
