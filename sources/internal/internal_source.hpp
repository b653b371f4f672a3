#pragma once

#include <cstddef>
#include <memory>

#include "sources/internal/row_choice.hpp"
#include "sources/internal/table_parts.hpp"
#include "sqlxml/mapping/options.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml {

enum class PreparedTypes { stand, are_wrong };

/// What an export can ask of the library's own sources, beyond the public interface. These methods are kept
/// out of `Source` so that they can change between releases. Each default is what the export assumes of a
/// source that is not an InternalSource.
class InternalSource : public Source {
 public:
  /// Returns null for a source that implements only the public interface.
  static InternalSource* of(Source& source) { return source.as_internal_source(); }

  /// Says how many threads the export may use. It is called before `prepare`.
  virtual void allow_jobs(std::size_t /*jobs*/) {}

  /// Says what the export does with a value that does not fit its type. It is called before `prepare`.
  virtual void expect_invalid_values(InvalidValues /*invalid_values*/) {}

  /// Lets the next `prepare` give tables their declared types without inspecting all their values. Returns
  /// false if the source has no use for that. Otherwise it sees to it that an export with `invalid_values`
  /// fails at any value for which inspection would have changed a type. For that, the export must read
  /// through `parts_of`, since `read_rows` does not check. See engine/src/file_export.hpp.
  virtual bool postpone_inspection(InvalidValues /*invalid_values*/) { return false; }

  /// Whether `prepare` did leave values uninspected.
  virtual bool has_postponed_inspection() const { return false; }

  /// Inspects those values, after the export has failed. If the types were wrong, the source can serve
  /// another export, from the same snapshot and with nothing postponed.
  virtual PreparedTypes finish_inspection() { return PreparedTypes::stand; }

  /// Whether the keys from `add_keys` are known to hold for this column's values as values of its type. If
  /// not, the export checks each key on the column against the rows.
  virtual bool vouches_for_keys_on(const Table& /*table*/, const Column& /*column*/) const { return true; }

  /// Like `add_keys`, but for the joins of a shape, so a foreign key is added even if some rows break it. It
  /// may be called without `prepare`.
  virtual void add_declared_keys(std::span<Table> tables) { add_keys(tables); }

  /// Like `read_rows`, but `table` may lack some of its columns, and is no query. If this returns null,
  /// the export reads the whole table, and filters and sorts it in the staging database.
  virtual std::unique_ptr<RowReader> choose_rows(const Table& /*table*/, const RowChoice& /*choice*/) {
    return nullptr;
  }

  /// Finds the keys of two tables that the database takes as equal, as it may 'ann' and 'ANN'. It may pass on
  /// a pair several times, and need not pass on any whose values are the same.
  virtual void find_equal_keys(const JoinSide& /*left*/, const JoinSide& /*right*/,
                               const KeyPairHandler& /*on_pair*/) {}

  /// The table's rows that belong to `shard`, in parts for a parallel export. Returns null if the table
  /// cannot be divided; the export then calls `read_rows`. The table may lack some of its columns.
  virtual std::unique_ptr<TableParts> parts_of(const Table& /*table*/, const Shard& /*shard*/) {
    return nullptr;
  }

  /// Removes and returns the warnings that arose while rows were read, which may have been on another thread.
  virtual std::vector<Diagnostic> take_reading_warnings() { return {}; }

  /// If the source has a shape of its own, as a document has, writes that as a template and returns true.
  virtual bool write_own_template(Sink& /*sink*/) const { return false; }

 private:
  InternalSource* as_internal_source() final { return this; }
};

}  // namespace sqlxml
