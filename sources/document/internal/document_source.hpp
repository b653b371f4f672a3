#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>

#include "mapping/internal/spool.hpp"
#include "sources/document/internal/survey.hpp"
#include "sources/internal/internal_source.hpp"

namespace sqlxml::document {

/// The second pass. It passes on all rows of the documents, in batches.
using RowPass = std::function<void(const Layout&, const BatchHandler&)>;

/// The rows of a layout's tables, in a temporary file.
class StoredRows {
 public:
  /// `layout` must outlive this.
  StoredRows(const Layout& layout, const RowPass& read_rows);

  /// `table` is one of the layout's. The reader must not outlive this.
  std::unique_ptr<RowReader> open(const Table& table) const;

 private:
  Spool spool_;
  std::map<const Table*, Spool::Id> ids_;
};

/// Presents the tables of documents as a database. The second pass runs when rows are first needed.
std::unique_ptr<Source> make_source(Layout layout, RowPass read_rows, DiagnosticHandler on_warning);

}  // namespace sqlxml::document
