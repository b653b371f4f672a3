#pragma once

#include <map>

#include "sources/src/target.hpp"
#include "sqlxml/engine/import.hpp"

namespace sqlxml {

/// Where the rows of one of a document's tables go.
struct Destination {
  Table table;  ///< With the target's names and the document's types.
  bool is_skipped = false;
  std::uint64_t rows = 0;
};

/// Whether the target can say which tables it has. A script cannot.
enum class Existence { known, unknown };

Diagnostic skipped_view_warning(const Table& view);

/// The name that the options ask for, before the target has its say.
QualifiedName requested_name(const QualifiedName& name, const ImportOptions& options);

/// Drops and creates tables as the options say. The keys point into `object`.
std::map<const Table*, Destination> prepare_tables(const MappedObject& object, Target& target,
                                                   Existence existence, const ImportOptions& options);

}  // namespace sqlxml
