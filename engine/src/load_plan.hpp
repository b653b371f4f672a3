#pragma once

#include <map>
#include <string_view>

#include "sources/internal/target.hpp"
#include "sqlxml/engine/import.hpp"

// Decides, before any row is read, which table and columns of the target each table of a document goes to.
namespace sqlxml {

/// Where the rows of one of a document's tables go, and how many have gone there.
struct Destination {
  Table table;              ///< With the target's names and the document's types.
  bool is_skipped = false;  ///< The target has a view of this name, so the rows are not loaded.
  std::uint64_t rows = 0;
  /// Whether the first column is SQLite's rowid, the target has no place for it, and no warning has said so
  /// yet.
  bool must_warn_of_rowids = false;
  std::vector<std::string> parents{};  ///< For the summary.
};

/// An export of SQLite gives a table this first column if a full-text or R*Tree table refers to its rowids.
inline constexpr std::string_view exported_rowid = "rowid";
/// The schema of every table in such an export.
inline constexpr std::string_view sqlite_schema_name = "main";

/// Whether the target can say which tables it has. A script cannot.
enum class Existence { known, unknown };

Diagnostic skipped_view_warning(const Table& view);

/// Whether the target would take `name` for one of the table's columns.
bool has_column(const Target& target, const Table& table, std::string_view name);

/// The name after --schema and --table are applied. The target may still change it; see `Target::place`.
QualifiedName requested_name(const QualifiedName& name, const ImportOptions& options);

/// Drops and creates the target's tables as the options say, and returns a Destination for each table of
/// `object`.
std::map<const Table*, Destination> prepare_tables(const MappedObject& object, Target& target,
                                                   Existence existence, const ImportOptions& options);

}  // namespace sqlxml
