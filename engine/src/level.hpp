#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>

#include "engine/src/keyed_rows.hpp"
#include "engine/src/table_reader.hpp"
#include "sqlxml/engine/export.hpp"

namespace sqlxml {

/// The rows of one level of a nested document, read once from the source and filed by the key that joins them
/// to their outer rows. nested_rows.hpp shows where this fits in.
class Level {
 public:
  /// What to read. Nodes that agree in this share a level.
  struct Definition {
    const Table* table;
    RowChoice choice;
    const Table* outer_table;  ///< Null for outermost rows, which have no join.
    Join join;
    std::string outer_where;  ///< A condition that all outer rows meet, if one is known.

    bool operator==(const Definition&) const = default;
  };

  explicit Level(Definition definition) : definition_(std::move(definition)) {}
  Level(const Level&) = delete;
  Level& operator=(const Level&) = delete;
  ~Level() = default;

  const Definition& definition() const { return definition_; }

  /// Says that `orphans` will be called. The rows of `parent` are then the parents. Call this before either
  /// level is loaded.
  void expect_orphans(Level& parent);
  bool is_parent_of_orphans() const { return !key_lists_.empty(); }

  /// Reads the rows, unless that has been done.
  void load(const TableReader& reader, const ExportOptions& options);

  const KeyedRows& rows() const { return rows_; }
  std::uint64_t row_count() const { return row_count_; }

  /// The rows that have no parent, in their order. Throws if a row has several.
  const KeyedRows& orphans(const TableReader& reader, const ExportOptions& options);

 private:
  void find_equal_keys(const TableReader& reader);
  template <class Visit>
  void for_each_equal_key(std::string_view key, const Visit& visit);
  std::size_t count_parents(std::string_view key, SortedRecords::Reader& parents);
  void take_if_orphans(std::string_view key, SortedRecords::Reader& parents, KeyedRows::Cursor& rows);

  Definition definition_;
  bool is_loaded_ = false;
  KeyedRows rows_;
  std::uint64_t row_count_ = 0;
  /// For a key of this level, each other key of the outer table that the database takes as equal to it.
  SortedRecords equal_keys_;
  SortedRecords::Reader equal_keys_reader_{equal_keys_};

  Level* parent_ = nullptr;
  SortedRecords own_keys_;  ///< Only if orphans are expected. A key may be listed several times.
  std::optional<KeyedRows> orphans_;
  /// The values of this level's rows in each list of columns that the orphans of some level refer to.
  std::map<ColumnList, SortedRecords> key_lists_;
};

}  // namespace sqlxml
