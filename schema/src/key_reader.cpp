#include "schema/src/key_reader.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <span>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/element_names.hpp"

namespace sqlxml {
namespace {

/// The SQL identifiers in the node's XPath: a and b for `.//t:a/t:b`.
std::vector<std::string> steps_of(const XsdNode& node) {
  std::vector<std::string> steps;
  std::string_view path = node.attribute("xpath");
  do {
    const std::string_view step = trim(take_while(path, [](char c) { return c != '/'; }));
    if (!step.empty() && step != ".") steps.push_back(identifier_of_element(step.substr(step.find(':') + 1)));
  } while (take(path, '/'));
  return steps;
}

/// The name of the column that an xs:field selects in a row. Unset if it selects anything else.
std::optional<std::string> selected_column(const XsdNode& field, const ShapeNode& rows) {
  const std::vector<std::string> steps = steps_of(field);
  if (steps.size() != 1) return std::nullopt;
  for (const ShapeNode& child : rows.children) {
    if (identifier_of_element(child.name) == steps[0]) return column_of(rows, child).name;
  }
  return std::nullopt;
}

class KeyReader {
 public:
  KeyReader(const DocumentShape& shape, std::deque<Table>& tables) {
    // A shape cannot change its tables, so the keys are added through `tables`.
    std::map<const Table*, Table*> writable;
    for (Table& table : tables) writable[&table] = &table;
    for (const RowsPath& path : rows_paths(shape)) {
      // A selector starts below the root element.
      std::vector<std::string> steps;
      for (const ShapeNode* node : std::span(path.nodes).subspan(1))
        steps.push_back(identifier_of_element(node->name));
      selectable_[steps] = {&path.node(), writable.at(&path.table())};
    }
  }

  bool has_found_columns() const { return has_found_columns_; }

  /// Returns false if the constraint is no key of SQL.
  bool read(const XsdNode& constraint) {
    const XsdNode* selector = constraint.child("xs:selector");
    const auto found = selector == nullptr ? selectable_.end() : selectable_.find(steps_of(*selector));
    if (found == selectable_.end()) return false;
    Table& table = *found->second.table;
    std::vector<std::string> columns;
    for (const XsdNode& field : constraint.children) {
      if (field.name != "xs:field") continue;
      const std::optional<std::string> column = selected_column(field, *found->second.rows);
      if (!column) return false;
      columns.push_back(*column);
    }
    if (columns.empty()) return false;
    has_found_columns_ = true;
    if (constraint.name == "xs:keyref") return read_foreign_key(constraint, table, columns);

    const bool may_be_primary = constraint.name == "xs:key" ||
                                constraint.attribute("name").starts_with("PrimaryKey.") ||
                                constraint.attribute("msdata:PrimaryKey") == "true";
    table.unique_keys.push_back(
        {columns, may_be_primary && std::ranges::none_of(table.unique_keys, &UniqueKey::is_primary)});
    keys_[constraint.attribute("name")] = {.parent = table.name, .parent_columns = columns};
    return true;
  }

 private:
  bool read_foreign_key(const XsdNode& constraint, Table& table, const std::vector<std::string>& columns) {
    const auto key = keys_.find(constraint.attribute("refer"));
    if (key == keys_.end() || key->second.parent_columns.size() != columns.size()) return false;
    table.foreign_keys.push_back(key->second);
    table.foreign_keys.back().columns = columns;
    return true;
  }

  struct SelectableRows {
    const ShapeNode* rows;
    Table* table;
  };

  std::map<std::vector<std::string>, SelectableRows> selectable_;  ///< By the steps of their selector.
  /// For the name of each unique key, a foreign key that refers to it and has no columns of its own yet.
  std::map<std::string_view, ForeignKey> keys_;
  bool has_found_columns_ = false;
};

}  // namespace

bool read_keys(const XsdNode& root_element, const DocumentShape& shape, std::deque<Table>& tables,
               const DiagnosticHandler& on_warning) {
  KeyReader reader(shape, tables);
  // An xs:key has the first claim to be the primary key, and an xs:keyref needs the key that it refers to.
  for (const std::string_view kind : {"xs:key", "xs:unique", "xs:keyref"}) {
    for (const XsdNode& constraint : root_element.children) {
      if (constraint.name != kind || reader.read(constraint)) continue;
      warn(on_warning, {fmt::format("{} is not a key over columns of a table, so it is left out",
                                    quote_name(constraint.attribute("name"))),
                        std::string(sqlstate::warning), constraint.position});
    }
  }
  return reader.has_found_columns();
}

}  // namespace sqlxml
