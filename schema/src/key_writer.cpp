#include "schema/src/key_writer.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/options.hpp"
#include "mapping/internal/tables.hpp"
#include "schema/internal/key_rules.hpp"
#include "sqlxml/mapping/identifier.hpp"

namespace sqlxml {
namespace {

using ColumnNames = std::vector<std::string>;

class KeyWriter {
 public:
  KeyWriter(XsdBuilder& xsd, const DocumentShape& shape, const MappingOptions& options,
            const DiagnosticHandler& on_warning)
      : xsd_(xsd), shape_(shape), options_(options), on_warning_(on_warning) {}

  void write() {
    const std::vector<RowsPath> paths = rows_paths(shape_);
    // A foreign key needs the name of the key that it refers to, so all unique keys come first.
    for (const RowsPath& path : paths) write_unique_keys(path);
    for (const RowsPath& path : paths) write_foreign_keys(path);
  }

 private:
  struct WrittenKey {
    std::string name;
    ColumnNames columns;
  };
  struct WrittenTable {
    const Table* table;
    std::vector<WrittenKey> keys;
  };

  void write_unique_keys(const RowsPath& path) {
    const Table& table = path.table();
    WrittenTable& written = written_[table.name] = {&table, {}};
    std::size_t number = 0;
    bool has_primary = false;
    for (const UniqueKey& key : table.unique_keys) {
      if (!can_express(path, key.is_primary ? "primary key" : "unique key", key.columns)) continue;
      const bool is_required = std::ranges::none_of(key.columns, [&](const std::string& name) {
        return may_be_null(*find_column(table, name), options_);
      });
      // A script or a program may give a table several primary keys. Only the first is written as one.
      const bool is_primary = key.is_primary && !has_primary;
      has_primary = has_primary || is_primary;
      const std::string name =
          is_primary ? key_name("PrimaryKey", table) : key_name("Unique", table, ++number);
      write_constraint(is_primary && is_required ? "xs:key" : "xs:unique", {{"name", name}}, path,
                       key.columns);
      written.keys.push_back({name, key.columns});
    }
  }

  void write_foreign_keys(const RowsPath& path) {
    const Table& table = path.table();
    std::size_t number = 0;
    for (const ForeignKey& key : table.foreign_keys) {
      const auto parent = written_.find(key.parent);
      if (parent == written_.end() || !can_express(path, "foreign key", key.columns)) continue;
      const std::vector<WrittenKey>& candidates = parent->second.keys;
      const auto target = std::ranges::find_if(candidates, [&](const WrittenKey& candidate) {
        return std::ranges::is_permutation(candidate.columns, key.parent_columns);
      });
      if (target == candidates.end()) {
        leave_out(table, "foreign key", key.columns, "the XSD has no key for it to refer to");
      } else if (const auto columns = matching_columns(table, key, *parent->second.table, target->columns)) {
        write_constraint("xs:keyref",
                         {{"name", key_name("ForeignKey", table, ++number)}, {"refer", target->name}}, path,
                         *columns);
      } else {
        leave_out(table, "foreign key", key.columns,
                  "XML Schema cannot compare its types with those that it refers to");
      }
    }
  }

  /// The foreign key's columns in the order of the key that it refers to.
  static std::optional<ColumnNames> matching_columns(const Table& table, const ForeignKey& key,
                                                     const Table& parent, const ColumnNames& parent_columns) {
    ColumnNames columns;
    for (const std::string& name : parent_columns) {
      const auto place = std::ranges::find(key.parent_columns, name) - key.parent_columns.begin();
      columns.push_back(key.columns.at(static_cast<std::size_t>(place)));
      if (!can_refer(find_column(table, columns.back())->type, find_column(parent, name)->type)) {
        return std::nullopt;
      }
    }
    return columns;
  }

  bool can_express(const RowsPath& path, std::string_view kind, const ColumnNames& columns) const {
    // A column that the user may not read is not exported, and a warning about its key would reveal it.
    const auto is_missing = [&](const std::string& name) {
      return find_column_node(path.rows(), name) == nullptr;
    };
    if (std::ranges::any_of(columns, is_missing)) return false;
    const Table& table = path.table();
    const std::optional<std::string_view> obstacle = is_fragment(shape_)
                                                         ? "a forest of one table has no element to hold it"
                                                         : key_obstacle(table, columns, options_);
    if (obstacle) leave_out(table, kind, columns, *obstacle);
    return !obstacle;
  }

  void leave_out(const Table& table, std::string_view kind, const ColumnNames& columns,
                 std::string_view reason) const {
    warn(on_warning_, key_warning(table, kind, columns, reason));
  }

  void write_constraint(std::string_view element, const XsdAttributes& attributes, const RowsPath& path,
                        const ColumnNames& columns) {
    // The constraint is on the root element, so its selector starts below that.
    std::vector<std::string> steps;
    for (const ShapeNode* node : std::span(path.nodes).subspan(1)) steps.push_back(step(*node));
    xsd_.element(element, attributes, [&] {
      xsd_.element("xs:selector", {{"xpath", fmt::format("{}", fmt::join(steps, "/"))}});
      for (const std::string& column : columns)
        xsd_.element("xs:field", {{"xpath", step(*find_column_node(path.rows(), column))}});
    });
  }

  std::string step(const ShapeNode& node) const {
    return options_.target_namespace.empty() ? node.name : fmt::format("{}:{}", key_path_prefix, node.name);
  }

  std::string key_name(std::string_view kind, const Table& table, std::size_t number = 0) const {
    const std::string name = escape_multipart_name(
        std::array<std::string_view, 3>{kind, table.name.schema, table.name.local}, options_.compat);
    return number == 0 ? name : fmt::format("{}.{}", name, number);
  }

  XsdBuilder& xsd_;
  const DocumentShape& shape_;
  const MappingOptions& options_;
  const DiagnosticHandler& on_warning_;
  std::map<QualifiedName, WrittenTable> written_;
};

}  // namespace

void write_keys(XsdBuilder& xsd, const DocumentShape& shape, const MappingOptions& options,
                const DiagnosticHandler& on_warning) {
  KeyWriter(xsd, shape, options, on_warning).write();
}

}  // namespace sqlxml
