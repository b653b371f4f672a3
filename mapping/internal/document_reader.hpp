#pragma once

#include <functional>
#include <span>
#include <string>

#include "mapping/internal/element_reader.hpp"

namespace sqlxml {

/// Says which table an element stands for. `path` has the SQL names of the open elements, from the root
/// down to a schema or a table. The result is null above a table. Throws for an unknown name.
using TableFinder = std::function<const Table*(std::span<const std::string> path)>;

struct DocumentPlan {
  Scope scope = Scope::catalog;
  MappingOptions options{};
  TableFinder find_table{};
  ForeignSpelling foreign_spelling{};
};

/// Reads the rows of a mapped document, and passes them on in batches. `on_rows` is called between events,
/// so its errors are not given the position of one.
void read_mapped_document(XmlReader& reader, const DocumentPlan& plan,
                          const std::function<void(const Table&, const RowBatch&)>& on_rows);

}  // namespace sqlxml
