#pragma once

#include <functional>
#include <set>
#include <span>

#include "sqlxml/mapping/options.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml {

using RowVisitor = std::function<void(std::span<const Value>)>;

/// The rows that a document will have.
struct ExportedRows {
  /// Visits each row of a table, with its CLR values decoded.
  std::function<void(const Table&, const RowVisitor&)> scan;
  /// Whether the source knows that its keys hold for a column's values as values of the column's type.
  std::function<bool(const Table&, const Column&)> is_vouched_for;
  /// The tables of which `scan` may visit a row several times. Their unique keys cannot be checked, and no
  /// XSD has those as constraints.
  std::set<const Table*> repeated;
};

/// Drops each key that the document would break, and adds a warning to its table.
///
/// A key is trusted if the source vouches for its columns and their types and the options cannot break it.
/// Any other is checked on the values as they are exported. That scans each table concerned once, for all its
/// keys.
void drop_broken_keys(std::span<Table> tables, const ExportedRows& rows, const MappingOptions& options);

}  // namespace sqlxml
