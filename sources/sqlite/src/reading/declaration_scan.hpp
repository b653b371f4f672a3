#pragma once

#include <map>
#include <string>

#include "sources/internal/internal_source.hpp"
#include "sources/sqlite/src/reading/rowid_parts.hpp"

namespace sqlxml::sqlite {

/// The fast path of inspection: checks on several threads whether every value of a table fits its column's
/// declared type, as it does in most tables.
///
/// It can also postpone that check, for InternalSource::postpone_inspection. The first range of rowids is
/// still checked at once. That settles every small table, and most tables that have a misfit at all, before
/// anything is written in vain.
class DeclarationScanner {
 public:
  explicit DeclarationScanner(ConnectionPool& pool) : pool_(pool) {}

  void allow_jobs(std::size_t jobs) { jobs_ = jobs; }

  /// Whether every value of the table fits its column's declared type. A postponed check counts as passed. A
  /// table that cannot be divided into ranges, or that has a column without a usable declaration, counts as
  /// failed. After a failure, the caller runs the full inspection.
  bool keeps_declared_types(const Table& table);

  /// Lets `keeps_declared_types` postpone checks, until `finish` is called.
  void start_postponing() { is_postponing_ = true; }
  bool has_postponed() const { return !postponed_.empty(); }
  bool has_postponed(const Table& table) const { return postponed_.contains(table.name.local); }

  /// Makes the postponed checks, up to the first that fails. `keeps_declared_types` does not repeat them.
  PreparedTypes finish();

 private:
  ConnectionPool& pool_;
  std::size_t jobs_ = 1;
  bool is_postponing_ = false;
  // Both are by the table's name.
  std::map<std::string, Table> postponed_;
  std::map<std::string, bool> results_;
};

}  // namespace sqlxml::sqlite
