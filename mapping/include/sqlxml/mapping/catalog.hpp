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
  /// The table that has this one's rows too. With that exported, this is left out unless it is named.
  std::optional<QualifiedName> partition_of{};
  /// What the source has to say if the table is exported. For one without columns, why it has none.
  std::vector<Diagnostic> warnings{};
  /// Whether the user asked for this very table. The export sets it before `Source::prepare`.
  bool is_named = false;
};

struct Catalog {
  std::string name{};
  std::vector<Table> tables{};
  std::vector<std::string> search_path{};  ///< The schemas to prefer for a table that is named without one.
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
