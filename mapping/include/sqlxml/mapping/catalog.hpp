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
  std::optional<SqlType> replaced_type{};  ///< The source's own type, if the user gave the column another.
};

struct UniqueKey {
  std::vector<std::string> columns{};
  bool is_primary = false;
};

struct ForeignKey {
  std::vector<std::string> columns{};
  QualifiedName parent{};
  std::vector<std::string> parent_columns{};
  // NOLINTNEXTLINE(modernize-use-nullptr): the 0 is in the comparison that the compiler writes.
  auto operator<=>(const ForeignKey&) const = default;
};

enum class TableKind { base_table, view, query };

struct Table {
  QualifiedName name{};  ///< Empty for a query.
  std::vector<Column> columns{};
  TableKind kind = TableKind::base_table;
  std::string query{};  ///< The SQL of a query.
  std::vector<UniqueKey> unique_keys{};
  std::vector<ForeignKey> foreign_keys{};
  /// For a partition, the parent table, whose rows include this one's. If the parent is exported, the
  /// partition is left out unless the user names it.
  std::optional<QualifiedName> partition_of{};
  /// Warnings that the export passes on if it selects this table. If the table has no columns, the last one
  /// says why it cannot be exported.
  std::vector<Diagnostic> warnings{};
  /// Whether the user selected this table by name. The export sets it before `Source::prepare`.
  bool is_named = false;
};

struct Catalog {
  std::string name{};
  std::vector<Table> tables{};
  /// The schemas to prefer, in order, for an unqualified table name.
  std::vector<std::string> search_path{};
};

/// Which of the standard's mappings applies: whether the root element stands for a table, a schema or a
/// catalog.
enum class Scope { table, schema, catalog };

/// The SQL side of a document or an XSD: one table, some tables of one schema, or some tables of a catalog.
struct MappedObject {
  Scope scope = Scope::catalog;
  std::string catalog{};
  std::string schema{};  ///< Set for Scope::schema.
  std::vector<Table> tables{};
};

}  // namespace sqlxml
