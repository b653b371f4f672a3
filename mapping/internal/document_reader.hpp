#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "mapping/internal/shape.hpp"
#include "sqlxml/mapping/options.hpp"
#include "sqlxml/mapping/row_batch.hpp"
#include "sqlxml/xml/events.hpp"

namespace sqlxml {

/// Reads a value that another exporter formats in its own way, such as PostgreSQL's `infinity`. It returns
/// nothing for text that is to be read as XML Schema says. The value may view `text` or `batch`.
using ForeignValueReader =
    std::function<std::optional<Value>(std::string_view text, const SqlType& type, RowBatch& batch)>;

/// Makes the node, with all below it, for an element outside any row that the shape lacks. `path` has the SQL
/// identifiers of the open elements, from the root down to this one. It throws to refuse the element.
using NodeMaker = std::function<ShapeNode(std::string_view xml_name, std::span<const std::string> path)>;

struct ReadOptions {
  MappingOptions mapping{};
  /// If this is unset, an element that the shape lacks is an error.
  NodeMaker make_missing_node{};
  ForeignValueReader read_foreign_value{};
};

/// The handler may keep the rows, by swapping the batch for another that has as many columns.
using BatchHandler = std::function<void(const Table&, RowBatch&)>;

/// Reads the rows of a document that has `shape`, and passes them on in batches, in the document's order.
///
/// An element matches a node if their names stand for the same SQL identifier, however each is escaped.
/// Children may come in any order. A table's wrapper that is missing from the document is an error.
///
/// `on_rows` is called between the reader's events, not inside one. So an error of the database does not get
/// the line and column of whatever the reader happened to have reached.
void read_mapped_document(XmlReader& reader, const DocumentShape& shape, const ReadOptions& options,
                          const BatchHandler& on_rows);

}  // namespace sqlxml
