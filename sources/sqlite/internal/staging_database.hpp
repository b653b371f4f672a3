// The staging database: a temporary SQLite file for a source that cannot change, look up or query its own
// rows. It is unlinked as soon as it is open, so it vanishes with the process, and it keeps only a few MiB in
// memory.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sources/internal/row_choice.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml::sqlite {

class Database;

/// Stores records by number, with indexes that find them by a hash. It does not look into the records, so
/// SQLite's rules for values play no part.
///
/// Reading copies a limited run of records, so no statement stays open and the store may change between
/// reads.
class RecordStore {
 public:
  struct Record {
    std::int64_t number;
    std::string data;
  };
  struct IndexEntry {
    std::int64_t index;
    std::int64_t hash;
    std::int64_t number;
  };

  RecordStore();
  ~RecordStore();

  /// Adds a record, or replaces the one with that number.
  void put(std::int64_t number, std::string_view data);
  /// Removes the records from `first` up to, but not including, `end`.
  void erase(std::int64_t first, std::int64_t end);
  /// The first few records of such a range, in order. The result is empty if there are no more.
  std::vector<Record> read(std::int64_t first, std::int64_t end);
  /// Whether such a run may have stopped before the end of its range.
  static bool is_full(std::span<const Record> records);

  void add_entry(const IndexEntry& entry);
  void erase_entry(const IndexEntry& entry);
  void erase_index(std::int64_t index);
  /// The first few records that have an entry with the index and hash of `first`, from its number up to
  /// `end`.
  std::vector<Record> find(const IndexEntry& first, std::int64_t end);

 private:
  struct Connection;

  std::unique_ptr<Connection> connection_;
};

struct StagedTable {
  Table table;
  std::function<std::unique_ptr<RowReader>()> open_reader;
  /// If the values are SQLite's own already, these are their columns' declarations. Otherwise this is empty.
  std::vector<std::string> declarations{};
};

/// Runs a query, in SQLite's SQL, on the tables of another source. It copies only the tables that the query
/// names.
class StagedQuery {
 public:
  /// A table's name without its schema means the first table of that name. Throws if SQLite rejects the
  /// query.
  StagedQuery(std::string_view sql, std::span<const StagedTable> tables, const DiagnosticHandler& on_warning);
  ~StagedQuery();

  /// The result, with the types that its columns declare.
  Table describe() const;
  /// Widens the result's types until they hold its values.
  void inspect(Table& query) const;
  std::unique_ptr<RowReader> read_rows(const Table& query) const;

 private:
  std::unique_ptr<Database> database_;
  std::string sql_;
};

/// InternalSource::choose_rows for a source that has no SQL of its own, so `choice` is in SQLite's. One of
/// `tables` has the name of `table`, and all the columns that `choice` may name. `open_all_rows` gives the
/// same rows in the same order, with the columns of `table`.
std::unique_ptr<RowReader> read_chosen_rows(std::vector<StagedTable> tables, const Table& table,
                                            const RowChoice& choice,
                                            const std::function<std::unique_ptr<RowReader>()>& open_all_rows,
                                            const DiagnosticHandler& on_warning);

/// Whether some SQL may name a table or a column. In doubt it returns true.
bool may_name(std::string_view upper_sql, std::string_view name);

}  // namespace sqlxml::sqlite
