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
#include "mapping/internal/shape_facts.hpp"
#include "mapping/internal/tables.hpp"
#include "schema/internal/key_rules.hpp"
#include "schema/src/key_paths.hpp"
#include "sqlxml/mapping/identifier.hpp"

namespace sqlxml {
namespace {

using ColumnNames = std::vector<std::string>;

class KeyWriter {
 public:
  KeyWriter(XsdBuilder& xsd, const DocumentShape& shape, const MappingOptions& options,
            const DiagnosticHandler& on_warning)
      : xsd_(xsd), shape_(shape), options_(options), on_warning_(on_warning), paths_(shape, options) {}

  void write(std::span<AnnotatedTable> tables) {
    // A foreign key needs the name of the key that it refers to, so all unique keys come first.
    for (AnnotatedTable& table : tables) write_unique_keys(table);
    for (AnnotatedTable& table : tables) write_foreign_keys(table);
  }

 private:
  struct WrittenKey {
    std::optional<std::string> name;  ///< Unset if the key is no constraint.
    ColumnNames columns;
  };
  struct WrittenTable {
    const Table* table;
    std::vector<WrittenKey> keys;
  };

  void write_unique_keys(AnnotatedTable& annotated) {
    const Table& table = *annotated.table;
    WrittenTable& written = written_[table.name] = {&table, {}};
    std::size_t number = 0;
    bool has_primary = false;
    for (const UniqueKey& key : table.unique_keys) {
      const std::string_view kind = key.is_primary ? "primary key" : "unique key";
      if (!can_express(table, kind, key.columns)) continue;
      const bool is_required = std::ranges::none_of(key.columns, [&](const std::string& name) {
        return may_be_null(*find_column(table, name), options_);
      });
      // A script or a program may give a table several primary keys. Only the first is written as one.
      const bool is_primary = key.is_primary && !has_primary;
      has_primary = has_primary || is_primary;
      const std::string name =
          is_primary ? key_name("PrimaryKey", table) : key_name("Unique", table, ++number);
      const bool is_constraint = write_constraint(is_primary && is_required ? "xs:key" : "xs:unique",
                                                  {{"name", name}}, {table, kind, key.columns});
      written.keys.push_back({text_if(is_constraint, name), key.columns});
      annotated.unique_keys.push_back({key.columns, is_primary});
    }
  }

  void write_foreign_keys(AnnotatedTable& annotated) {
    const Table& table = *annotated.table;
    std::size_t number = 0;
    for (const ForeignKey& key : table.foreign_keys) {
      const auto parent = written_.find(key.parent);
      if (parent == written_.end() || !can_express(table, "foreign key", key.columns)) continue;
      const std::vector<WrittenKey>& candidates = parent->second.keys;
      const auto target = std::ranges::find_if(candidates, [&](const WrittenKey& candidate) {
        return std::ranges::is_permutation(candidate.columns, key.parent_columns);
      });
      if (target == candidates.end()) {
        leave_out(table, "foreign key", key.columns, "the XSD has no key for it to refer to");
        continue;
      }
      const auto columns = matching_columns(table, key, *parent->second.table, target->columns);
      if (!columns) {
        leave_out(table, "foreign key", key.columns,
                  "XML Schema cannot compare its types with those that it refers to");
        continue;
      }
      annotated.foreign_keys.push_back({*columns, key.parent, target->columns});
      if (target->name) {
        write_constraint("xs:keyref",
                         {{"name", key_name("ForeignKey", table, ++number)}, {"refer", target->name}},
                         {table, "foreign key", *columns});
      } else {
        leave_to_annotation({table, "foreign key", key.columns}, "the key that it refers to is none");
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

  bool can_express(const Table& table, std::string_view kind, const ColumnNames& columns) const {
    // A column that the user may not read is not exported, and a warning about its key would reveal it.
    if (places_of(table, columns).empty()) return false;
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

  struct Key {
    const Table& table;
    std::string_view kind;
    const ColumnNames& columns;
  };

  void leave_to_annotation(const Key& key, std::string_view reason) const {
    if (!options_.annotations) return leave_out(key.table, key.kind, key.columns, reason);
    warn(on_warning_, {fmt::format("the {} ({}) is no constraint of the XSD, only a note for an import: {}",
                                   key.kind, fmt::join(key.columns, ", "), reason),
                       std::string(sqlstate::warning),
                       {.table = table_label(key.table)}});
  }

  /// Returns false if the shape allows no such constraint.
  bool write_constraint(std::string_view element, const XsdAttributes& attributes, const Key& key) {
    const auto found = paths_.find(key.table, key.columns);
    const auto* paths = std::get_if<KeyPaths>(&found);
    if (paths == nullptr) {
      leave_to_annotation(key, std::get<std::string_view>(found));
      return false;
    }
    xsd_.element(element, attributes, [&] {
      xsd_.element("xs:selector", {{"xpath", paths->selector}});
      for (const std::string& field : paths->fields) xsd_.element("xs:field", {{"xpath", field}});
    });
    return true;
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
  KeyPathFinder paths_;
  std::map<QualifiedName, WrittenTable> written_;
};

}  // namespace

void write_keys(XsdBuilder& xsd, const DocumentShape& shape, std::span<AnnotatedTable> tables,
                const MappingOptions& options, const DiagnosticHandler& on_warning) {
  KeyWriter(xsd, shape, options, on_warning).write(tables);
}

}  // namespace sqlxml
