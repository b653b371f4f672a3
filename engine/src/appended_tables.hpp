#pragma once

#include <map>
#include <set>
#include <span>

#include "engine/src/document_input.hpp"
#include "engine/src/row_loader.hpp"

namespace sqlxml {

class InferredShape;

/// Appends documents without an XSD to existing tables, which give the columns and their types. It takes only
/// the standard's layouts, but reads them in one pass, and with all of SQL's types.
class AppendedTables {
 public:
  /// `loader` must outlive this, and must not be used after this is gone.
  explicit AppendedTables(RowLoader& loader) : loader_(loader) {}

  /// Returns false, and consumes nothing, if the start of the document has another layout or other tables.
  bool load(DocumentInput& input);

 private:
  using TableMaker = std::function<const Table&(std::span<const std::string> path)>;

  bool fits(DocumentInput& input, const InferredShape& shape);
  void read(XmlReader& reader, Format format, const InferredShape& shape, const TableMaker& table_at,
            const BatchHandler& on_rows) const;
  const Table* existing_table(std::span<const std::string> path);
  const Table& required_table(std::span<const std::string> path);
  const Table& enter_table(std::span<const std::string> path);

  RowLoader& loader_;
  std::map<QualifiedName, Table> existing_;  ///< The tables that documents have named.
  /// Those whose first column is only there to read the rowids that a document may have.
  std::set<QualifiedName> without_rowid_;
};

}  // namespace sqlxml
