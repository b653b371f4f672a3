// Looks up types in a PostgreSQL database's catalog, and maps them to SQL types.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "sources/dialects/internal/postgres_session.hpp"
#include "sqlxml/mapping/sql_type.hpp"

namespace sqlxml {

/// A type of a PostgreSQL database, with the details needed to decode its binary form.
struct PostgresType {
  enum class Kind { base, label, array, record };

  SqlType type;
  std::string declaration;  ///< As PostgreSQL prints it.
  Kind kind = Kind::base;
  std::uint32_t oid = 0;                     ///< For a domain, the oid of its base type.
  std::vector<const PostgresType*> parts{};  ///< An array's element, or a record's fields.
  std::string unmapped{};                    ///< The name of a type in it that has no mapping, if any.
  bool is_not_null = false;                  ///< Whether it is a NOT NULL domain.
};

/// A type with the modifier and collation that a column, field or domain gives it. Each member is text from
/// the catalog.
struct PostgresTypeUse {
  std::string oid;
  std::string modifier = "-1";
  std::string collation{};  ///< Empty if it is the type's default.
  // NOLINTNEXTLINE(modernize-use-nullptr): the 0 is in the comparison that the compiler writes.
  auto operator<=>(const PostgresTypeUse&) const = default;
};

/// The items to select for a row `a` of pg_attribute, so that `read_type_use` can read the result.
inline constexpr std::string_view postgres_type_use_sql = R"(a.atttypid, a.atttypmod,
    (SELECT o.collname FROM pg_collation o, pg_type y
     WHERE o.oid = a.attcollation AND y.oid = a.atttypid AND a.attcollation <> y.typcollation) AS own_collation)";

inline PostgresTypeUse read_type_use(const TextRow& row) {
  return {row.text("atttypid"), row.text("atttypmod"), row.text("own_collation")};
}

/// Looks up each type when it is first needed, and caches it.
class PostgresTypeCatalog {
 public:
  PostgresTypeCatalog(PostgresSession& session, std::string catalog_name)
      : session_(session), catalog_name_(std::move(catalog_name)) {}

  /// The result lasts as long as this catalog.
  const PostgresType& find(const PostgresTypeUse& use);

 private:
  PostgresType look_up(const PostgresTypeUse& use);
  PostgresType base_type(const PostgresTypeUse& use, const std::string& declaration, bool is_built_in);
  std::string declaration_of(const PostgresTypeUse& use);
  PostgresType record_type(const std::string& relation_oid);

  PostgresSession& session_;
  std::string catalog_name_;
  std::map<PostgresTypeUse, PostgresType> types_;
};

}  // namespace sqlxml
