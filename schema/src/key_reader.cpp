#include "schema/src/key_reader.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/layout.hpp"
#include "mapping/internal/tables.hpp"

namespace sqlxml {
namespace {

/// The SQL names in a path such as `.//t:a/t:b`.
std::vector<std::string> steps_of(const XsdNode& node) {
  std::vector<std::string> steps;
  std::string_view path = node.attribute("xpath");
  do {
    const std::string_view step = trim(take_while(path, [](char c) { return c != '/'; }));
    if (!step.empty() && step != ".") steps.push_back(identifier_of_element(step.substr(step.find(':') + 1)));
  } while (take(path, '/'));
  return steps;
}

class KeyReader {
 public:
  explicit KeyReader(XsdMapping& mapping) : mapping_(mapping) {
    const Scope scope = mapping.object.scope;
    for (Table& table : mapping.object.tables) {
      std::vector<std::string> path;
      if (scope == Scope::catalog) path.push_back(table.name.schema);
      if (scope != Scope::table) path.push_back(table.name.local);
      if (!mapping.options.forest) path.emplace_back(row_element);
      tables_[path] = &table;
    }
  }

  /// False if the constraint is no key of SQL.
  bool read(const XsdNode& constraint) {
    const XsdNode* selector = constraint.child("xs:selector");
    const auto found = selector == nullptr ? tables_.end() : tables_.find(steps_of(*selector));
    if (found == tables_.end()) return false;
    Table& table = *found->second;
    std::vector<std::string> columns;
    for (const XsdNode& field : constraint.children) {
      if (field.name != "xs:field") continue;
      const std::vector<std::string> steps = steps_of(field);
      if (steps.size() != 1 || find_column(table, steps[0]) == nullptr) return false;
      columns.push_back(steps[0]);
    }
    if (columns.empty()) return false;
    mapping_.options.keys = true;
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
    table.foreign_keys.emplace_back(key->second).columns = columns;
    return true;
  }

  XsdMapping& mapping_;
  std::map<std::vector<std::string>, Table*> tables_;  ///< By the path of their rows.
  std::map<std::string_view, ForeignKey> keys_;        ///< The parent's half of any that refers to it.
};

}  // namespace

void read_keys(const XsdNode& root_element, XsdMapping& mapping, const DiagnosticHandler& on_warning) {
  KeyReader reader(mapping);
  for (const std::string_view kind : {"xs:key", "xs:unique", "xs:keyref"}) {
    for (const XsdNode& constraint : root_element.children) {
      if (constraint.name != kind || reader.read(constraint)) continue;
      warn(on_warning, {fmt::format("{} is not a key over columns of a table, so it is left out",
                                    quote_name(constraint.attribute("name"))),
                        std::string(sqlstate::warning), constraint.position});
    }
  }
}

}  // namespace sqlxml
