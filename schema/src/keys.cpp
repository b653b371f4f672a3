#include "schema/internal/keys.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/layout.hpp"
#include "mapping/internal/options.hpp"
#include "mapping/internal/tables.hpp"
#include "mapping/internal/type_facts.hpp"
#include "sqlxml/mapping/identifier.hpp"

namespace sqlxml {
namespace {

using ColumnNames = std::vector<std::string>;

/// XML Schema compares no complex values, and .NET takes a month for 30 days.
bool is_comparable(const SqlType& type) {
  return !type.is<RowType, CollectionType, XmlType, SpatialType, IntervalType, DurationType>();
}

class KeyWriter {
 public:
  KeyWriter(XsdBuilder& xsd, const MappedObject& object, const MappingOptions& options,
            const DiagnosticHandler& on_warning)
      : xsd_(xsd), object_(object), options_(options), on_warning_(on_warning) {}

  void write() {
    const std::vector<SchemaLayout> schemas = lay_out(object_);
    for (const auto write_keys_of : {&KeyWriter::write_unique_keys, &KeyWriter::write_foreign_keys}) {
      for (const SchemaLayout& schema : schemas) {
        for (const Table* table : schema.tables) (this->*write_keys_of)(*table);
      }
    }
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

  void write_unique_keys(const Table& table) {
    WrittenTable& written = written_[table.name] = {&table, {}};
    std::size_t number = 0;
    bool has_primary = false;
    for (const UniqueKey& key : table.unique_keys) {
      if (!can_express(table, key.is_primary ? "primary key" : "unique key", key.columns)) continue;
      const bool is_required = std::ranges::none_of(key.columns, [&](const std::string& name) {
        return may_be_null(*find_column(table, name), options_);
      });
      // A script or a program may give a table several.
      const bool is_primary = key.is_primary && !std::exchange(has_primary, true);
      const std::string name =
          is_primary ? key_name("PrimaryKey", table) : key_name("Unique", table, ++number);
      write_constraint(is_primary && is_required ? "xs:key" : "xs:unique", {{"name", name}}, table,
                       key.columns);
      written.keys.push_back({name, key.columns});
    }
  }

  void write_foreign_keys(const Table& table) {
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
      } else if (const auto columns = matching_columns(table, key, *parent->second.table, target->columns)) {
        write_constraint("xs:keyref",
                         {{"name", key_name("ForeignKey", table, ++number)}, {"refer", target->name}}, table,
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

  bool can_express(const Table& table, std::string_view kind, const ColumnNames& columns) const {
    const auto is_missing = [&](const std::string& name) { return find_column(table, name) == nullptr; };
    if (std::ranges::any_of(columns, is_missing))
      return false;  // The user may not see it, and so not its keys.
    const std::optional<std::string_view> obstacle = key_obstacle(table, columns, object_.scope, options_);
    if (obstacle) leave_out(table, kind, columns, *obstacle);
    return !obstacle;
  }

  void leave_out(const Table& table, std::string_view kind, const ColumnNames& columns,
                 std::string_view reason) const {
    warn(on_warning_, key_warning(table, kind, columns, reason));
  }

  void write_constraint(std::string_view element, const XsdAttributes& attributes, const Table& table,
                        const ColumnNames& columns) {
    std::vector<std::string> path;
    if (object_.scope == Scope::catalog) path.push_back(step(table.name.schema));
    if (object_.scope != Scope::table) path.push_back(step(table.name.local));
    if (!options_.forest) path.push_back(step(row_element));
    xsd_.element(element, attributes, [&] {
      xsd_.element("xs:selector", {{"xpath", fmt::format("{}", fmt::join(path, "/"))}});
      for (const std::string& column : columns) xsd_.element("xs:field", {{"xpath", step(column)}});
    });
  }

  std::string step(std::string_view identifier) const {
    const std::string name = element_name(identifier, options_);
    return options_.target_namespace.empty() ? name : fmt::format("{}:{}", key_path_prefix, name);
  }

  std::string key_name(std::string_view kind, const Table& table, std::size_t number = 0) const {
    const std::string name = escape_multipart_name(
        std::array<std::string_view, 3>{kind, table.name.schema, table.name.local}, options_.compat);
    return number == 0 ? name : fmt::format("{}.{}", name, number);
  }

  XsdBuilder& xsd_;
  const MappedObject& object_;
  const MappingOptions& options_;
  const DiagnosticHandler& on_warning_;
  std::map<QualifiedName, WrittenTable> written_;
};

}  // namespace

std::optional<std::string_view> key_obstacle(const Table& table, std::span<const std::string> columns,
                                             Scope scope, const MappingOptions& options) {
  if (options.forest && scope == Scope::table) return "a forest of one table has no element to hold it";
  for (const std::string& name : columns) {
    const Column* column = find_column(table, name);
    if (column == nullptr) return "one of its columns is not exported";
    if (!is_comparable(column->type.underlying())) return "XML Schema cannot compare its values";
    if (options.nulls == Nulls::nil && may_be_null(*column, options))
      return "Xerces and libxml2 take xsi:nil for a value; use --nulls absent";
  }
  return std::nullopt;
}

bool can_refer(const SqlType& child, const SqlType& parent) {
  const SqlType& a = child.underlying();
  const SqlType& b = parent.underlying();
  if (a.is<IntegerType, DecimalType>()) return b.is<IntegerType, DecimalType>();
  if (a.is<FloatType>() && b.is<FloatType>())
    return is_single_precision(*a.as<FloatType>()) == is_single_precision(*b.as<FloatType>());
  return a.variant().index() == b.variant().index();
}

void write_keys(XsdBuilder& xsd, const MappedObject& object, const MappingOptions& options,
                const DiagnosticHandler& on_warning) {
  KeyWriter(xsd, object, options, on_warning).write();
}

}  // namespace sqlxml
