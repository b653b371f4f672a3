#pragma once

#include <cstdint>

#include "schema/src/validation/model.hpp"
#include "sqlxml/xml/events.hpp"
#include "sqlxml/xml/limits.hpp"

namespace sqlxml::validation {

enum class Roots {
  one,
  any_number,  ///< The document is a forest.
};

/// Reads a document and checks it against `model`. Passes each error to `on_error`, and returns their number.
/// Throws if the document is not well-formed, or is nested too deeply.
std::uint64_t check_document(const Model& model, Roots roots, XmlReader& reader, const ReadLimits& limits,
                             const DiagnosticHandler& on_error);

}  // namespace sqlxml::validation
