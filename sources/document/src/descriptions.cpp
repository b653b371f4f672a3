#include "sources/document/src/descriptions.hpp"

#include <algorithm>
#include <array>
#include <map>

#include <fmt/format.h>

#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "sources/dialects/internal/mysql_types.hpp"
#include "sqlxml/sources/script.hpp"
#include "sqlxml/xml/text.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml::document {
namespace {

/// An element in memory, with local names only.
struct Markup {
  std::string name;
  std::map<std::string, std::string, std::less<>> attributes{};
  std::string text{};
  std::vector<Markup> children{};

  /// Empty if it is absent.
  std::string_view operator[](std::string_view attribute) const {
    const auto found = attributes.find(attribute);
    return found == attributes.end() ? std::string_view() : found->second;
  }
};

class MarkupReader final : public XmlHandler {
 public:
  static Markup read(std::string_view text) {
    StringSource source(text);
    MarkupReader handler;
    make_text_reader(source, {.max_depth = max_path_depth})->read_all(handler);
    return std::move(handler.open_.front().children.at(0));
  }

  void start_element(const Name& name, std::span<const Attribute> attributes) override {
    Markup& element = open_.emplace_back(Markup{std::string(name.local_name())});
    for (const auto& [key, value] : attributes) {
      // An ADO column has both `name` and `rs:name` if its name is no XML name.
      const bool is_other_name = key->local_name() == "name" && !key->prefix().empty();
      element.attributes[std::string(is_other_name ? "sql name" : key->local_name())] = to_string(value);
    }
  }

  void value(const Atom& atom) override { append_text(open_.back().text, atom); }
  void cdata(Text text) override { value(text); }

  void end_element() override {
    open_[open_.size() - 2].children.push_back(std::move(open_.back()));
    open_.pop_back();
  }

 private:
  std::vector<Markup> open_{1};
};

/// A dump has no namespace of its own, but takes the default one of a message that carries it.
Name in_namespace_of(const OutlineElement& parent, std::string_view local_name) {
  return {parent.edge->name.namespace_uri(), parent.edge->name.prefix(), local_name};
}

/// The type for a column of MySQL, whose values a dump has as the server prints them.
SqlType printed_mysql_type(const SqlType& declared) {
  const SqlType& type = declared.underlying();
  // The server drops the padding of a CHAR. An ENUM may hold an empty string, and a BIT is printed as bytes.
  if (const auto* text = type.as<CharacterType>())
    return text->form == StringForm::large ? CharacterType{StringForm::large}
                                           : CharacterType{.length = text->length};
  if (type.is<EnumType>()) return CharacterType{};
  return type.is<BinaryType, BitStringType>() ? BinaryType{StringForm::large} : type;
}

/// Adds the elements of a MySQL table's rows before the document reaches them, so that an empty table has
/// its columns too.
class MysqlTable {
 public:
  MysqlTable(OutlineBuilder& builder, OutlineElement& row, const char* column_element)
      : builder_(builder), row_(row), column_element_(in_namespace_of(row, column_element)) {}

  void add_column(std::string_view name, const std::optional<SqlType>& type, bool is_required,
                  std::string declaration = {}) {
    OutlineChild& child = builder_.child(row_, column_element_, name);
    OutlineElement& element = *child.element;
    columns_[std::string(name)] = &element.text;
    if (element.count > 0) return;
    child.is_not_null = is_required;
    element.text.set_mysql_declaration(std::move(declaration));
    const bool is_pma = row_.part == Part::pma_row;
    if (!type) return;
    // In a column without nulls, phpMyAdmin's word NULL can only be text.
    const Notation notation{Notation::Binary::raw, true, is_pma && !is_required};
    // mysqldump writes a TIMESTAMP in UTC, but phpMyAdmin in a zone that it does not name.
    const auto* moment = is_pma ? type->as<TimestampType>() : nullptr;
    element.text.declare(
        moment != nullptr ? TimestampType{moment->fraction_digits} : printed_mysql_type(*type), notation);
  }

  void add_key(const std::string& name, const UniqueKey& key) {
    OutlineKey result{
        .name = name, .table = &row_, .columns = {}, .is_primary = key.is_primary, .is_sure = true};
    for (const std::string& column : key.columns) result.columns.push_back(columns_[column]);
    // A key may be on an expression.
    if (!has_item(result.columns, nullptr)) builder_.outline().keys.push_back(std::move(result));
  }

 private:
  OutlineBuilder& builder_;
  OutlineElement& row_;
  Name column_element_;
  std::map<std::string, const ValueProfile*> columns_;
};

void read_table_structure(OutlineBuilder& builder, OutlineElement& database, const Markup& structure) {
  // The dump of a view has no rows.
  const auto marks_view = [](const Markup& part) {
    return part.name == "options" && part["Comment"] == "VIEW";
  };
  if (std::ranges::any_of(structure.children, marks_view)) return;
  OutlineElement& data =
      *builder.child(database, in_namespace_of(database, "table_data"), structure["name"]).element;
  MysqlTable table(builder, *builder.child(data, in_namespace_of(data, "row")).element, "field");
  std::map<std::string, UniqueKey> keys;
  for (const Markup& part : structure.children) {
    if (part.name == "field") {
      const bool is_numbered = contains(part["Extra"], "auto_increment");
      table.add_column(part["Field"], mysql_type(part["Type"]), part["Null"] == "NO",
                       std::string(part["Type"]) + (is_numbered ? " auto_increment" : ""));
    }
    if (part.name != "key" || part["Non_unique"] != "0") continue;
    UniqueKey& key = keys[std::string(part["Key_name"])];
    key.columns.emplace_back(part["Column_name"]);
    key.is_primary = part["Key_name"] == "PRIMARY";
  }
  for (const auto& [name, key] : keys) table.add_key(name, key);
}

void read_create_table(OutlineBuilder& builder, OutlineElement& database, const Markup& definition) {
  StringSource text(definition.text);
  const std::unique_ptr<Source> script =
      read_script(text, {.dialect = SqlDialect::mysql, .encoding = "UTF-8", .wants_rows = false});
  std::vector<Table> tables = script->catalog().tables;
  script->prepare(tables);
  script->add_keys(tables);
  if (tables.size() != 1) throw Error("it does not create one table");
  MysqlTable table(builder,
                   *builder.child(database, in_namespace_of(database, "table"), definition["name"]).element,
                   "column");
  for (const Column& column : tables.front().columns)
    table.add_column(column.name, column.type, column.nullability == Nullability::not_null);
  for (const UniqueKey& key : tables.front().unique_keys) table.add_key(key.columns.front(), key);
}

void read_structure_schemas(OutlineBuilder& builder, OutlineElement& root, const Markup& schemas,
                            const Position& position) {
  for (const Markup& schema : schemas.children) {
    OutlineElement& database =
        *builder.child(root, in_namespace_of(root, "database"), schema["name"]).element;
    for (const Markup& object : schema.children) {
      const std::string what =
          fmt::format("the definition of the {} {} is passed over", object.name, quote_name(object["name"]));
      try {
        if (object.name == "table") {
          read_create_table(builder, database, object);
        } else {
          builder.warn(what, position);
        }
      } catch (const Error& error) {
        builder.warn(fmt::format("{}, and its types are inferred: {}", what, error.diagnostic().message),
                     position);
      }
    }
  }
}

/// The types of XML-Data Reduced that are no text.
std::optional<SqlType> xdr_type(std::string_view name) {
  constexpr auto types = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"i1 ui1 i2", "SMALLINT"},
      {"ui2 i4 int", "INTEGER"},
      {"ui4 i8", "BIGINT"},
      {"ui8 number fixed.14.4", "NUMERIC"},
      {"r4", "REAL"},
      {"r8 float", "DOUBLE PRECISION"},
      {"boolean", "BOOLEAN"},
      {"date", "DATE"},
      {"time time.tz", "TIME(6)"},
      {"dateTime datetime dateTime.tz", "TIMESTAMP(6)"},
      {"bin.hex", "BLOB"},
      {"string uuid char uri", "VARCHAR"},
  });
  const auto* found =
      std::ranges::find_if(types, [&](const auto& entry) { return is_one_of(name, entry.first); });
  return found == types.end() ? std::nullopt : std::optional(SqlType::parse(found->second));
}

void add_ado_column(OutlineBuilder& builder, OutlineElement& row, const Markup& column) {
  const Name name(column["name"]);
  if (builder.outline().find_attribute(row, name) != nullptr) return;
  OutlineAttribute& attribute = builder.add_attribute(row, {&name, Text()}, row.attributes.size());
  attribute.sql_name = column["sql name"];
  const Markup& facts = column.children.empty() ? column : column.children.front();
  // ADO writes a currency as i8 or number, with a fraction.
  const std::optional<SqlType> type = facts["dbtype"] == "currency" ? DecimalType{} : xdr_type(facts["type"]);
  if (type) attribute.values.declare(*type, {.binary = Notation::Binary::hex, .is_sql = true});
}

void read_ado_schema(OutlineBuilder& builder, OutlineElement& parent, const Markup& schema) {
  const auto type =
      std::ranges::find(schema.children, "row", [](const Markup& part) { return part["name"]; });
  if (type == schema.children.end() || schema["id"] != "RowsetSchema") return;
  OutlineElement& data =
      *builder.child(parent, Name("urn:schemas-microsoft-com:rowset", "rs", "data")).element;
  OutlineElement& row = *builder.child(data, Name("#RowsetSchema", "z", "row")).element;
  std::set<std::string_view> base_tables;
  for (const Markup& column : type->children) {
    if (column.name != "AttributeType") continue;
    add_ado_column(builder, row, column);
    base_tables.insert(column["basetable"]);
  }
  if (base_tables.size() == 1) row.table_name = *base_tables.begin();
}

}  // namespace

void read_description(OutlineBuilder& builder, OutlineElement& parent, const Name& name,
                      const std::string& text, const Position& position) {
  if (name.namespace_uri() == namespaces::xs) return builder.use_inline_xsd(parent, text, position);
  const Markup description = MarkupReader::read(text);
  if (parent.part == Part::mysql_database) return read_table_structure(builder, parent, description);
  if (parent.part == Part::pma_export) return read_structure_schemas(builder, parent, description, position);
  read_ado_schema(builder, parent, description);
}

}  // namespace sqlxml::document
