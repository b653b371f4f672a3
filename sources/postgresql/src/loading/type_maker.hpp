#pragma once

#include <map>

#include "sources/dialects/internal/postgres_type_catalog.hpp"
#include "sources/internal/target.hpp"

namespace sqlxml::postgresql {

/// Declares columns, and creates the schemas, domains, enums and composite types that they need.
class TypeMaker {
 public:
  /// `announce` is called with each type's name before the type is looked up. A table is a type too, so the
  /// caller may have to create a table of that name first.
  TypeMaker(PostgresSession& session, PostgresTypeCatalog& catalog, const DiagnosticHandler& on_warning,
            std::function<void(const QualifiedName&)> announce);

  std::string declare(const Table& table, const Column& column);
  void make_schema(const std::string& name);
  bool has_schema(const std::string& name);

 private:
  struct Use {
    std::string schema;  ///< Where to create a type that has no name or no schema.
    Position position;
  };

  /// The type, and its collation if it has one.
  std::string full_declaration(const SqlType& type, const Use& use);
  std::string declaration(const SqlType& type, const Use& use);
  std::string declare_predefined(const SqlType& type, const Use& use);
  std::string declare_native(const NamedType& type, const Use& use);
  std::string declare_named(const NamedType& type, const Use& use);
  /// Looks a type up under the user's search path. Returns an empty string if there is no such type.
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
  /// Maps each type's name in the database to its name in the XSD, to detect two that are truncated to the
  /// same.
  std::map<QualifiedName, QualifiedName> made_;
};

}  // namespace sqlxml::postgresql
