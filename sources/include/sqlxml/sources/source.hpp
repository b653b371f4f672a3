#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "sqlxml/base/io.hpp"
#include "sqlxml/mapping/catalog.hpp"
#include "sqlxml/mapping/row_batch.hpp"

namespace sqlxml {

/// Whether a source reads a table's values before the export, to find what the declared types do not say.
enum class ValueInspection {
  on,
  off,  ///< A value that does not fit its declared type is then an invalid value.
};

/// What to do if PostgreSQL's row-level security would hide rows from the user.
enum class RowSecurity {
  refuse,        ///< Reading rows is an error.
  visible_rows,  ///< The visible rows are exported, with a warning.
};

/// One of `count` disjoint subsets of an export's rows, numbered from 1.
struct Shard {
  std::uint32_t number = 1;
  std::uint32_t count = 1;
};

class RowReader : public Interface {
 public:
  /// Adds rows to an empty batch, until it is full or the table ends. A batch that stays empty marks the end.
  /// Calls never overlap, but they may come from a different thread than the one that made the reader.
  virtual void read(RowBatch& batch) = 0;
};

class InternalSource;

/// A database, or anything else that has tables. Everything read from one source shows one consistent state.
class Source : public Interface {
 public:
  /// The tables and views, with the types that they declare.
  virtual Catalog catalog() = 0;

  /// Describes the result of `sql` as a table of kind TableKind::query. The default throws a usage error.
  virtual Table describe_query(std::string_view sql);

  /// Called once, with all the tables that will be exported. A source whose declared types are only hints
  /// corrects them here and adds warnings to the tables. It leaves alone any column that has a
  /// `replaced_type`.
  ///
  /// To leave a table out, clear its columns and add a warning that says why. If the table `is_named`, the
  /// export fails with that reason.
  virtual void prepare(std::span<Table> /*tables*/) {}

  /// Called after `prepare` if the export wants keys. Adds the keys that hold for the tables' rows.
  virtual void add_keys(std::span<Table> /*tables*/) {}

  /// `table` came from this source, though its columns may have been given other types since. Only one reader
  /// is in use at a time, and it outlives neither the source nor `table`.
  virtual std::unique_ptr<RowReader> read_rows(const Table& table) = 0;

 private:
  // Only for the library's own sources, some of which can read a table on several connections.
  friend class InternalSource;
  virtual InternalSource* as_internal_source() { return nullptr; }
};

}  // namespace sqlxml
