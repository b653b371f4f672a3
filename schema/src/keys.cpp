#include "schema/src/keys.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "base/src/messages.hpp"
#include "base/src/sqlstate.hpp"
#include "mapping/src/layout.hpp"
#include "mapping/src/options.hpp"
#include "sqlxml/mapping/identifier.hpp"

namespace sqlxml {
namespace {

using ColumnNames = std::vector<std::string>;

/// XML Schema compares no complex values, and .NET takes a month for 30 days.
bool is_comparable(const SqlType& type) {
  return !type.is<RowType, CollectionType, XmlType, SpatialType, IntervalType, DurationType>();
}

/// Whether values that are equal in SQL are equal in XML too.
bool compare_alike(const SqlType& a, const SqlType& b) {
  if (a.is<IntegerType, DecimalType>()) return b.is<IntegerType, DecimalType>();
  const auto* text_a = a.as<CharacterType>();
  const auto* text_b = b.as<CharacterType>();
  if (text_a != nullptr && text_b != nullptr) {
    const auto padding = [](const CharacterType& t) {
      return t.form == StringForm::fixed ? t.length : std::nullopt;
    };
    return padding(*text_a) == padding(*text_b);
  }
  return a.is<FloatType>() ? a == b : a.variant().index() == b.variant().index();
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
      if (!compare_alike(find_column(table, columns.back())->type.underlying(),
                         find_column(parent, name)->type.underlying())) {
        return std::nullopt;
      }
    }
    return columns;
  }

  bool can_express(const Table& table, std::string_view kind, const ColumnNames& columns) const {
    std::string_view obstacle;
    if (options_.forest && object_.scope == Scope::table)
      obstacle = "a forest of one table has no element to hold it";
    for (const std::string& name : columns) {
      const Column* column = find_column(table, name);
      if (column == nullptr) return false;  // The user may not see it, and so not its keys.
      if (!is_comparable(column->type.underlying())) obstacle = "XML Schema cannot compare its values";
      if (options_.nulls == Nulls::nil && may_be_null(*column, options_)) {
        obstacle = "Xerces and libxml2 take xsi:nil for a value; use --nulls absent";
      }
    }
    if (!obstacle.empty()) leave_out(table, kind, columns, obstacle);
    return obstacle.empty();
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

void write_keys(XsdBuilder& xsd, const MappedObject& object, const MappingOptions& options,
                const DiagnosticHandler& on_warning) {
  KeyWriter(xsd, object, options, on_warning).write();
}

}  // namespace sqlxml
