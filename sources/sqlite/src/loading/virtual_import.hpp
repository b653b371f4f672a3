#pragma once

#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "sources/sqlite/src/loading/indexed_tables.hpp"
#include "sources/sqlite/src/loading/row_insert.hpp"
#include "sources/sqlite/src/virtual_tables.hpp"
#include "sqlxml/mapping/catalog.hpp"

namespace sqlxml::sqlite {

/// Keeps the full-text and R*Tree tables of an existing database, its "indexes", correct while rows are
/// imported.
///
/// An index can get the same entries in two ways: from its own rows in the document, and from the triggers of
/// an ordinary table that is loaded too. Taking both would duplicate them. Tables come in any order, so the
/// choice often has to wait for `finish`. An index's rows in the document are handled like this:
///
///  - If it has external content, they are only a copy of the content table's rows, and are skipped. `finish`
///    rebuilds the index if the content changed and no trigger kept it up to date.
///  - If triggers can write to it, or it is contentless, they are staged in a temporary table. `finish`
///    inserts them in place of the entries that the triggers added. If their rowids are missing or taken, or
///    the index is contentless, the triggers' entries are kept instead.
///  - Otherwise they are inserted directly.
///
/// The rows of an ordinary table may be staged too; load_order.hpp says when. IndexedTables handles the
/// indexed tables that are replaced.
///
/// The calls are `empty_in_place` before any table is dropped, `target_for` before each run of rows, and
/// `finish`.
class VirtualImport {
 public:
  VirtualImport(const Database& database, DiagnosticHandler on_warning);

  const VirtualTables& tables() const { return virtual_; }

  /// Takes all the tables that are to be replaced, and empties those that must not be dropped: virtual
  /// tables, and the tables that they index. Returns the names of those in upper case. The caller drops the
  /// rest.
  std::set<std::string> empty_in_place(std::span<const Table> tables);

  /// Announces that rows for a table are coming, and returns where to insert them. Returns nothing if they
  /// are to be skipped.
  std::optional<InsertTarget> target_for(const Table& table);

  /// Call this after the last row. It inserts the staged rows, restores the triggers, and rebuilds stale
  /// indexes.
  void finish();

 private:
  /// Rows that wait in a temporary table.
  struct StagedRows {
    std::string table;  ///< The table that they will be inserted into.
    std::vector<std::string> columns;
    std::string sql_name{};
  };

  /// What the import has done to one virtual table.
  struct State {
    bool is_dropped = false;
    bool is_replaced = false;
    bool has_rows = false;  ///< Whether the document has rows for it.
    /// Whether triggers have changed its external content, while no trigger fills the index.
    bool has_missed_changes = false;
    /// A table whose triggers have changed its external content without firing the triggers that fill the
    /// index.
    std::string bypassed_by{};
    std::string earlier_rowids{};  ///< The temporary table of the rowids that it had before any trigger ran.
    std::set<std::string> fed_by{};  ///< The loaded tables whose triggers write to it.
  };

  bool fits(const Table& table) const;
  bool is_indexed(const std::string& table) const;
  void note_feeder(const std::string& table);
  void note_content_changed_by_triggers(const std::string& table);
  std::optional<InsertTarget> target_in(const VirtualTable& index, const Table& table);
  InsertTarget direct_target(const std::string& table);
  InsertTarget stage(const Table& table);
  void insert(const StagedRows& rows);
  std::string make_temporary(const std::string& query);
  std::string key_of(const VirtualTable& index) const;
  bool has_usable_rowids(const VirtualTable& index, const StagedRows& rows, const State& state) const;
  void merge_staged_rows(const VirtualTable& index, const State& state);
  bool has_replaced_content(const VirtualTable& index) const;
  void update_external_index(const VirtualTable& index, const State& state) const;
  void rebuild(const VirtualTable& index) const;
  void warn_of(const std::string& table, const std::string& message) const;

  const Database& database_;
  DiagnosticHandler on_warning_;
  VirtualTables virtual_;
  IndexedTables emptied_{database_, virtual_};
  std::map<const VirtualTable*, State> states_;
  /// The ordinary tables whose rows are staged, in the order of the documents.
  std::vector<std::string> waiting_;
  // The next four have table names in upper case.
  std::map<std::string, StagedRows> staged_;
  std::set<std::string> loaded_;
  std::set<std::string> replaced_;
  std::set<std::string> renumbered_;  ///< The tables in which some rows did not keep their rowids.
  std::size_t temporary_count_ = 0;
};

}  // namespace sqlxml::sqlite
