#include "sources/dialects/internal/postgres_type_catalog.hpp"

#include <fmt/format.h>

#include "sources/dialects/internal/postgres_types.hpp"
#include "sources/internal/stored_values.hpp"

namespace sqlxml {
namespace {

// Some types have an element type without being arrays, such as point and int2vector.
constexpr std::string_view type_sql = R"(
  SELECT t.typtype, n.nspname, t.typname, format_type(t.oid, {1}) AS declaration,
         (SELECT e.oid FROM pg_type e WHERE e.oid = t.typelem AND e.typarray = t.oid) AS element_oid,
         t.typbasetype, t.typtypmod, t.typnotnull::int AS is_not_null, t.typrelid,
         (SELECT o.collname FROM pg_collation o, pg_type b
          WHERE o.oid = t.typcollation AND b.oid = t.typbasetype AND t.typcollation <> b.typcollation) AS own_collation
  FROM pg_type t JOIN pg_namespace n ON n.oid = t.typnamespace WHERE t.oid = {0})";

constexpr std::string_view fields_sql = R"(
  SELECT a.attname, {} FROM pg_attribute a
  WHERE a.attrelid = {} AND a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum)";

constexpr std::string_view labels_sql =
    "SELECT enumlabel FROM pg_enum WHERE enumtypid = {} ORDER BY enumsortorder";

}  // namespace

const PostgresType& PostgresTypeCatalog::find(const PostgresTypeUse& use) {
  const auto found = types_.find(use);
  return found != types_.end() ? found->second : types_.emplace(use, look_up(use)).first->second;
}

PostgresType PostgresTypeCatalog::look_up(const PostgresTypeUse& use) {
  const TextRow row = session_.read_catalog(fmt::format(type_sql, use.oid, use.modifier)).at(0);
  const char kind = row.text("typtype").front();
  const QualifiedName name{catalog_name_, row.text("nspname"), row.text("typname")};
  const bool is_built_in = name.schema == "pg_catalog";
  const std::string declaration = is_built_in ? row.text("declaration") : declaration_of(use);

  if (const std::string& element_oid = row.text("element_oid"); !element_oid.empty()) {
    const PostgresType& element = find({element_oid, use.modifier, use.collation});
    return {array_of(element.type, 1), declaration, PostgresType::Kind::array, 0, {&element},
            element.unmapped};
  }
  if (kind == 'd') {
    PostgresType domain = find({row.text("typbasetype"), row.text("typtypmod"), row.text("own_collation")});
    domain.type = NamedType{NamedType::Kind::domain, name, domain.type};
    domain.is_not_null = domain.is_not_null || row.flag("is_not_null");
    return domain;
  }
  if (kind == 'c') {
    PostgresType record = record_type(row.text("typrelid"));
    record.type = NamedType{NamedType::Kind::distinct, name, record.type};
    record.declaration = declaration;
    return record;
  }
  if (kind == 'e') {
    const EnumType labels{single_column(session_.read_catalog(fmt::format(labels_sql, use.oid)))};
    return {NamedType{NamedType::Kind::distinct, name, labels}, declaration, PostgresType::Kind::label};
  }
  return base_type(use, declaration, is_built_in);
}

/// Formats the type's name under the user's search path, so that a type on that path has no schema in its
/// name. An import can then find the type in whichever schema the target has it.
std::string PostgresTypeCatalog::declaration_of(const PostgresTypeUse& use) {
  return single_value(
      session_.run(fmt::format("SELECT pg_catalog.format_type('{}', '{}')", use.oid, use.modifier)));
}

PostgresType PostgresTypeCatalog::base_type(const PostgresTypeUse& use, const std::string& declaration,
                                            bool is_built_in) {
  std::optional<SqlType> type = is_built_in ? postgres_type(declaration) : std::nullopt;
  if (!type)
    return {.type = text_form_type(declaration), .declaration = declaration, .unmapped = declaration};
  if (const auto* text = type->as<CharacterType>())
    type = CharacterType{text->form, text->length, {}, use.collation};
  if (declaration == "money") {
    // The number of digits after the point depends on the server's locale.
    const int scale = std::stoi(single_value(session_.read_catalog("SELECT scale(0::money::numeric)")));
    type = NamedType{
        NamedType::Kind::native, {.local = "money"}, DecimalType{DecimalType::Keyword::decimal, 19, scale}};
  }
  return {*type, declaration, PostgresType::Kind::base, static_cast<std::uint32_t>(std::stoul(use.oid))};
}

PostgresType PostgresTypeCatalog::record_type(const std::string& relation_oid) {
  PostgresType record{RowType{}, {}, PostgresType::Kind::record};
  RowType row;
  for (const TextRow& attribute :
       session_.read_catalog(fmt::format(fields_sql, postgres_type_use_sql, relation_oid))) {
    const PostgresType& field = find(read_type_use(attribute));
    row.fields.push_back({attribute.text("attname"), field.type});
    record.parts.push_back(&field);
    if (record.unmapped.empty()) record.unmapped = field.unmapped;
  }
  record.type = row;
  return record;
}

}  // namespace sqlxml
