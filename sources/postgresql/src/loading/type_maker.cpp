#include "sources/postgresql/src/loading/type_maker.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/overloaded.hpp"
#include "base/internal/sqlstate.hpp"
#include "base/internal/unicode.hpp"
#include "mapping/internal/postgres_names.hpp"
#include "mapping/internal/type_facts.hpp"

namespace sqlxml::postgresql {
namespace {

constexpr std::uint64_t max_declared_length = 10'485'760;
constexpr int max_numeric_precision = 1000;
constexpr int max_fraction_digits = 6;
constexpr int first_version_with_any_scale = 15;

struct Predefined {
  std::string sql;
  bool is_substitute = false;
};

Predefined with_fraction(std::string_view name, int digits) {
  if (digits > max_fraction_digits) return {"text", true};
  return {digits == max_fraction_digits ? std::string(name) : fmt::format("{}({})", name, digits)};
}

Predefined declare_text(const CharacterType& type) {
  if (!type.length) return {type.form == StringForm::large ? "text" : "varchar"};
  // MariaDB gives the length 0 to a view's column that is always empty.
  if (type.form == StringForm::large || *type.length == 0 || *type.length > max_declared_length)
    return {"text", true};
  return {to_sql(CharacterType{type.form, type.length})};
}

Predefined declare_integer(const IntegerType& type) {
  const int bits = type.bits + (type.is_unsigned ? 1 : 0);
  for (const auto& [size, name] : {std::pair(16, "smallint"), {32, "integer"}, {64, "bigint"}}) {
    if (bits <= size) return {name, bits < size};
  }
  return {"numeric(20,0)", true};
}

Predefined declare_decimal(const DecimalType& type, int major_version) {
  if (!type.precision) return {"numeric"};
  const bool has_scale = major_version >= first_version_with_any_scale
                             ? std::abs(type.scale) <= max_numeric_precision
                             : type.scale >= 0 && type.scale <= *type.precision;
  return has_scale && *type.precision <= max_numeric_precision
             ? Predefined{fmt::format("numeric({},{})", *type.precision, type.scale)}
             : Predefined{"numeric", true};
}

bool is_storable(const EnumType& type) {
  return std::ranges::all_of(type.labels, [](const std::string& label) {
    return label.size() <= max_postgres_name_bytes && label.find('\0') == std::string::npos;
  });
}

/// Whether a name from the XSD has only the characters that type names are made of. No other name is passed
/// to the server's parser.
bool is_plain_type_name(std::string_view name) {
  return name == "\"char\"" || name == "\"char\"[]" || std::ranges::all_of(name, [](char c) {
           return is_letter(c) || is_digit(c) || contains("_ .,()[]", {&c, 1});
         });
}

}  // namespace

TypeMaker::TypeMaker(PostgresSession& session, PostgresTypeCatalog& catalog,
                     const DiagnosticHandler& on_warning, std::function<void(const QualifiedName&)> announce)
    : session_(session),
      catalog_(catalog),
      on_warning_(on_warning),
      announce_(std::move(announce)),
      substitutions_("PostgreSQL", on_warning) {}

bool TypeMaker::has_schema(const std::string& name) {
  if (!schemas_.contains(name) &&
      !session_.read_catalog("SELECT FROM pg_namespace WHERE nspname = " + postgres_literal(name)).empty())
    schemas_.insert(name);
  return schemas_.contains(name);
}

/// This avoids IF NOT EXISTS, which needs the privilege to create schemas even if the schema exists.
void TypeMaker::make_schema(const std::string& name) {
  if (!has_schema(name)) session_.run("CREATE SCHEMA " + sql_.name(name));
}

std::string TypeMaker::declare(const Table& table, const Column& column) {
  std::string sql = full_declaration(column.type, {table.name.schema, position_of(table, column)});
  // PostgreSQL records the number of dimensions only for a column, so only here is there a [] for each.
  const auto* array = column.type.as<CollectionType>();
  while (array != nullptr && array->element.is<CollectionType>()) {
    sql.insert(sql.rfind("[]"), "[]");
    array = array->element.as<CollectionType>();
  }
  return sql;
}

std::string TypeMaker::full_declaration(const SqlType& type, const Use& use) {
  std::string sql = declaration(type, use);
  const SqlType* element = &type;
  while (const auto* array = element->as<CollectionType>()) element = &array->element;
  const auto* text = element->as<CharacterType>();
  if (text == nullptr || text->collation.empty()) return sql;
  const std::string collation_sql =
      "SELECT FROM pg_catalog.pg_collation WHERE collname OPERATOR(pg_catalog.=) " +
      postgres_literal(text->collation) + " AND pg_catalog.pg_collation_is_visible(oid)";
  if (!session_.run(collation_sql).empty()) return sql + " COLLATE " + sql_.name(text->collation);
  substitutions_.note(*element, sql, use.position);
  return sql;
}

std::string TypeMaker::declaration(const SqlType& type, const Use& use) {
  if (const auto* named = type.as<NamedType>())
    return named->kind == NamedType::Kind::native ? declare_native(*named, use) : declare_named(*named, use);
  if (const auto* collection = type.as<CollectionType>()) {
    std::string sql = declaration(collection->element, use);
    if (!sql.ends_with("[]")) sql += "[]";
    if (collection->kind == CollectionType::Kind::multiset || collection->max_elements)
      substitutions_.note(type, sql, use.position);
    return sql;
  }
  if (type.is<RowType>() || (type.is<EnumType>() && is_storable(*type.as<EnumType>()))) {
    std::string name = to_lower(xml_type_name(type));
    std::ranges::replace(name, '.', '_');
    substitutions_.note(type, "the new type " + name, use.position);
    return declare_named({NamedType::Kind::distinct, {{}, use.schema, name}, type}, use);
  }
  return declare_predefined(type, use);
}

std::string TypeMaker::declare_predefined(const SqlType& type, const Use& use) {
  const auto [sql, is_substitute] = std::visit<Predefined>(
      Overloaded{
          [](const CharacterType& t) { return declare_text(t); },
          [](const BinaryType& t) {
            return Predefined{"bytea", t.length.has_value()};
          },
          [&](const DecimalType& t) { return declare_decimal(t, session_.major_version()); },
          [](const IntegerType& t) { return declare_integer(t); },
          [](const FloatType& t) { return Predefined{is_single_precision(t) ? "real" : "double precision"}; },
          [](const TimeType& t) { return with_fraction(t.with_zone ? "timetz" : "time", t.fraction_digits); },
          [](const TimestampType& t) {
            return with_fraction(t.with_zone ? "timestamptz" : "timestamp", t.fraction_digits);
          },
          [](const IntervalType& t) {
            return with_fraction(designator(t),
                                 t.last == IntervalField::second ? t.fraction_digits : max_fraction_digits);
          },
          [](const DurationType& t) { return with_fraction("interval", t.fraction_digits); },
          [](const AnyOf<EnumType, SpatialType, HierarchyIdType> auto&) {
            return Predefined{"text", true};
          },
          [&](const AnyOf<BooleanType, DateType, XmlType, UuidType, BitStringType> auto&) {
            return Predefined{to_sql(type)};
          },
          // `declaration` handles these itself, and never passes them here.
          [&](const AnyOf<NamedType, RowType, CollectionType> auto&) { return Predefined{to_sql(type)}; },
      },
      type.variant());
  if (is_substitute) substitutions_.note(type, sql, use.position);
  return sql;
}

/// Uses PostgreSQL's type of the same name only if it holds the same values, since the type may come from
/// another database. Otherwise it declares the base type.
std::string TypeMaker::declare_native(const NamedType& type, const Use& use) {
  std::string oid;
  if (is_plain_type_name(type.name.local)) session_.attempt([&] { oid = oid_of_type(type.name.local); });
  if (!oid.empty()) {
    const SqlType& here = catalog_.find({oid}).type;
    const bool is_array_as_text = here.underlying().is<CollectionType>() && type.base.is<CharacterType>();
    if (is_array_as_text || (here.is<NamedType>() && here.underlying() == type.base)) return type.name.local;
  }
  std::string sql = declaration(type.base, use);
  substitutions_.note(type, sql, use.position);
  return sql;
}

std::string TypeMaker::declare_named(const NamedType& type, const Use& use) {
  const auto cut = [](std::string_view name) {
    return std::string(utf8_prefix(name, max_postgres_name_bytes));
  };
  const QualifiedName name{
      {}, type.name.schema.empty() ? use.schema : cut(type.name.schema), cut(type.name.local)};
  std::string sql = sql_.name(name);
  const auto [entry, is_new] = made_.try_emplace(name, type.name);
  if (entry->second.local != type.name.local ||
      (!entry->second.schema.empty() && entry->second.schema != type.name.schema)) {
    throw Error(fmt::format("the types {} and {} would have one name in PostgreSQL", sql_.name(entry->second),
                            sql_.name(type.name)),
                sqlstate::syntax_or_access_error);
  }
  if (!is_new) return sql;

  const auto is_domain = [](const NamedType& t) {
    return t.kind == NamedType::Kind::domain ||
           !(t.base.is<RowType>() || (t.base.is<EnumType>() && is_storable(*t.base.as<EnumType>())));
  };
  announce_(name);
  make_schema(name.schema);
  const std::string wanted = definition(type.base, is_domain(type), use);
  const std::string oid = oid_of_type(sql);
  if (oid.empty()) {
    session_.run(fmt::format("CREATE {} {} AS {}", is_domain(type) ? "DOMAIN" : "TYPE", sql, wanted));
    if (type.kind == NamedType::Kind::distinct && is_domain(type))
      substitutions_.note(type, "a domain of that name", use.position);
  } else if (const auto* here = catalog_.find({oid}).type.as<NamedType>();
             here == nullptr || definition(here->base, is_domain(*here), use) != wanted) {
    warn(on_warning_,
         {fmt::format("the type {} exists with another definition, which the values must fit", sql),
          std::string(sqlstate::warning), use.position});
  }
  return sql;
}

std::string TypeMaker::oid_of_type(const std::string& sql) {
  return single_value(
      session_.run(fmt::format("SELECT pg_catalog.to_regtype({})::pg_catalog.oid", postgres_literal(sql))));
}

std::string TypeMaker::definition(const SqlType& base, bool is_domain, const Use& use) {
  if (is_domain) return full_declaration(base, use);
  std::vector<std::string> items;
  if (const auto* row = base.as<RowType>()) {
    for (const Field& field : row->fields)
      items.push_back(sql_.name(field.name) + " " + full_declaration(field.type, use));
  } else {
    for (const std::string& label : base.as<EnumType>()->labels) items.push_back(enclose(label, '\''));
  }
  return fmt::format("{}({})", base.is<RowType>() ? "" : "ENUM ", fmt::join(items, ", "));
}

}  // namespace sqlxml::postgresql
