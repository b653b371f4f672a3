#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "sources/sqlite/src/virtual_tables.hpp"
#include "sqlxml/mapping/catalog.hpp"

namespace sqlxml::sqlite {

/// Keeps the full-text and R*Tree tables of an existing database sound while rows are imported.
///
/// Such a table can get the same entries in two ways: from its own rows in the document, and from triggers on
/// another table that is loaded. The tables come in any order, so what to do is settled in `finish`:
///
/// - With external content, the document's rows are a copy of the content table's and are passed over. The
/// index
///   is rebuilt if the content changed and no trigger kept it up to date.
/// - Otherwise, if triggers can write to the table, the document's rows wait in a temporary table. They then
/// take
///   the place of the rows that the triggers have added.
class VirtualImport {
 public:
  VirtualImport(const Database& database, DiagnosticHandler on_warning);

  const VirtualTables& tables() const { return virtual_; }

  /// Empties a table that is to be replaced, if to drop it would lose an index or cut one off from its
  /// content. False if the caller must drop it and make it anew.
  bool empty_in_place(const Table& table);

  /// Follows the last `empty_in_place`. It empties the virtual tables, which triggers may have written until
  /// now.
  void start();

  /// Says that rows for a table are coming, and returns the SQL name of where they go. Nothing if they are to
  /// be passed over.
  std::optional<std::string> destination_of(const std::string& table);

  /// After the last row.
  void finish();

 private:
  /// What the import has done to one virtual table.
  struct State {
    bool is_dropped = false;
    bool is_replaced = false;
    bool has_rows = false;         ///< Whether the document has any for it.
    std::string staged_rows{};     ///< The temporary table in which they wait, if they do.
    std::string earlier_rowids{};  ///< The temporary table of the rowids that it had before any trigger ran.
    std::set<std::string> fed_by{};  ///< The loaded tables whose triggers write to it.
  };

  bool fits(const Table& table) const;
  bool is_indexed(const std::string& table) const;
  void empty_indexed_table(const std::string& table);
  void forget_rows_of(const std::string& table, const VirtualTable& index);
  void clear(const VirtualTable& table) const;
  void note_feeder(const std::string& table);
  std::optional<std::string> destination_in(const VirtualTable& table);
  std::string make_temporary(const std::string& query);
  Table described(const VirtualTable& table) const;
  std::string key_of(const VirtualTable& table) const;
  void merge_staged_rows(const VirtualTable& table, const State& state) const;
  void update_external_index(const VirtualTable& table, const State& state) const;
  void rebuild(const VirtualTable& table) const;
  void warn_of(const std::string& table, const std::string& message) const;

  const Database& database_;
  DiagnosticHandler on_warning_;
  VirtualTables virtual_;
  std::map<const VirtualTable*, State> states_;
  std::set<std::string> loaded_;    ///< In capitals.
  std::set<std::string> replaced_;  ///< In capitals.
  std::size_t temporary_count_ = 0;
};

}  // namespace sqlxml::sqlite
