#pragma once

#include <string>

#include "mapping/internal/shape.hpp"
#include "sqlxml/mapping/catalog.hpp"
#include "sqlxml/mapping/options.hpp"

// The shapes of the standard's table, schema and catalog mappings. This is the one place that reads
// `MappedObject::scope` and `MappingOptions::forest`:
//
//     scope      path to a row                    in a forest
//     catalog    CATALOG / SCHEMA / TABLE / row   CATALOG / SCHEMA / TABLE
//     schema     SCHEMA / TABLE / row             SCHEMA / TABLE
//     table      TABLE / row                      TABLE
namespace sqlxml {

/// Schemas and tables are in order of name. The shape points into `object`. This refuses nothing, since a
/// document can be read into tables that could not be written, such as one with a column named "".
DocumentShape standard_shape(const MappedObject& object, const MappingOptions& options);

/// Throws for names or a set of tables whose standard shape would make a broken document or XSD.
void check_writable(const MappedObject& object);

/// The inverse of `standard_shape`: returns the scope and copies of the tables, and sets `options.forest`.
MappedObject describe_standard_shape(const DocumentShape& shape, MappingOptions& options);

/// An element `name` for each row of `table`, with a child for every column.
ShapeNode rows_node(std::string name, const Table& table, const MappingOptions& options);

/// An element `name` for `table`, which holds an element "row" for each row.
ShapeNode table_node(std::string name, const Table& table, const MappingOptions& options);

}  // namespace sqlxml
