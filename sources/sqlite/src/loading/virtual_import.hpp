#pragma once

#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "sources/sqlite/internal/virtual_tables.hpp"
#include "sources/sqlite/src/loading/indexed_tables.hpp"
#include "sources/sqlite/src/loading/row_insert.hpp"
#include "sqlxml/mapping/catalog.hpp"

namespace sqlxml::sqlite {

/// Keeps the full-text and R*Tree tables of an existing database sound while rows are imported.
///
/// Such an index can get the same entries in two ways: from its own rows in the document, and from the
/// triggers of another table that is loaded. The tables come in any order, so `finish` settles what to do.
///
/// With external content, the document's rows are a copy of the content table's, and are passed over. The
/// index is rebuilt if the content changed and no trigger kept it up to date.
///
/// Otherwise, if triggers can write to the index, the document's rows wait in a temporary table. They then
/// take the place of the rows that the triggers have added.
///
/// The rows of an ordinary table may wait too; load_order.hpp says when.
class VirtualImport {
 public:
  VirtualImport(const Database& database, DiagnosticHandler on_warning);

  const VirtualTables& tables() const { return virtual_; }

  /// Takes all the tables that are to be replaced. It empties those that cannot be dropped without losing an
  /// index or cutting one off from its content, and returns their names in capitals. The caller drops the
  /// rest.
  std::set<std::string> empty_in_place(std::span<const Table> tables);

  /// Says that rows for a table are coming, and returns where they go. Nothing if they are to be passed over.
  std::optional<InsertTarget> target_for(const Table& table);

  /// After the last row.
  void finish();

 private:
  /// Rows that wait in a temporary table.
  struct StagedRows {
    std::string table;  ///< The one that they are for.
    std::vector<std::string> columns;
    std::string sql_name{};
  };

  /// What the import has done to one virtual table.
  struct State {
    bool is_dropped = false;
    bool is_replaced = false;
    bool has_rows = false;            ///< Whether the document has any for it.
    bool has_missed_changes = false;  ///< Triggers have changed its external content, and none fills it.
    /// A table whose triggers have changed its external content without firing those that fill it.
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
  // These are by the names of tables, in capitals.
  std::map<std::string, StagedRows> staged_;
  std::set<std::string> loaded_;
  std::set<std::string> replaced_;
  std::set<std::string> renumbered_;  ///< Some of their rows have new rowids.
  std::size_t temporary_count_ = 0;
};

}  // namespace sqlxml::sqlite
