#pragma once

#include <map>

#include "sources/dialects/internal/postgres_type_catalog.hpp"
#include "sources/internal/target.hpp"

namespace sqlxml::postgresql {

inline constexpr std::size_t max_name_bytes = 63;

/// Declares columns, and creates the schemas, domains, enums and composite types that they need.
class TypeMaker {
 public:
  /// `announce` is told each type's name before that is looked up, since a table is a type too.
  TypeMaker(PostgresSession& session, PostgresTypeCatalog& catalog, const DiagnosticHandler& on_warning,
            std::function<void(const QualifiedName&)> announce);

  std::string declare(const Table& table, const Column& column);
  void make_schema(const std::string& name);
  bool has_schema(const std::string& name);

 private:
  struct Use {
    std::string schema;  ///< For types without a name.
    Position position;
  };

  /// The type, and its collation if it has one.
  std::string full_declaration(const SqlType& type, const Use& use);
  std::string declaration(const SqlType& type, const Use& use);
  std::string declare_predefined(const SqlType& type, const Use& use);
  std::string declare_native(const NamedType& type, const Use& use);
  std::string declare_named(const NamedType& type, const Use& use);
  /// Empty if there is no such type. The user's search path applies.
  std::string oid_of_type(const std::string& sql);
  /// What follows the name in CREATE DOMAIN or CREATE TYPE.
  std::string definition(const SqlType& base, bool is_domain, const Use& use);

  PostgresSession& session_;
  PostgresTypeCatalog& catalog_;
  DiagnosticHandler on_warning_;
  std::function<void(const QualifiedName&)> announce_;
  Substitutions substitutions_;
  DefinitionWriter sql_;
  std::set<std::string> schemas_;
  std::map<QualifiedName, QualifiedName> made_;  ///< The name that each was given for, by its name here.
};

}  // namespace sqlxml::postgresql
