#pragma once

#include <string>
#include <vector>

#include "sqlxml/base/error.hpp"
#include "sqlxml/mapping/sql_type.hpp"

namespace sqlxml {

enum class Nullability { nullable, not_null };

struct Column {
  std::string name;
  SqlType type;
  Nullability nullability = Nullability::nullable;
};

enum class TableKind { base_table, view, query };

struct Table {
  QualifiedName name{};  ///< Empty for a query.
  std::vector<Column> columns{};
  TableKind kind = TableKind::base_table;
  std::string query{};  ///< The SQL of a query.
  /// What the source has to say if the table is exported. For one without columns, why it has none.
  std::vector<Diagnostic> warnings{};
};

struct Catalog {
  std::string name{};
  std::vector<Table> tables{};
};

/// Which mapping applies, and so what the root element stands for.
enum class Scope { table, schema, catalog };

/// What a document or an XSD is the mapping of: one table, tables of one schema, or tables of a catalog.
struct MappedObject {
  Scope scope = Scope::catalog;
  std::string catalog{};
  std::string schema{};  ///< Set for Scope::schema.
  std::vector<Table> tables{};
};

}  // namespace sqlxml
