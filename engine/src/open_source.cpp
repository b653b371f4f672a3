#include "sqlxml/engine/open_source.hpp"

#include <unistd.h>

#include "base/compression/internal/compression.hpp"
#include "base/internal/ascii.hpp"
#include "base/internal/input_buffer.hpp"
#include "engine/src/document_input.hpp"
#include "engine/src/load_plan.hpp"
#include "engine/src/open_target.hpp"
#include "engine/src/surveyed_documents.hpp"
#include "sources/document/internal/document_source.hpp"
#include "sources/sqlite/internal/database_file.hpp"
#include "sources/sqlite/internal/sqlite_target.hpp"
#include "sqlxml/base/file.hpp"
#include "sqlxml/sources/sqlite.hpp"

#ifdef SQLXML_WITH_MYSQL
#include "sources/mysql/internal/mysql_target.hpp"
#include "sqlxml/sources/mysql.hpp"
#endif
#ifdef SQLXML_WITH_ODBC
#include "sqlxml/sources/odbc.hpp"
#endif
#ifdef SQLXML_WITH_POSTGRESQL
#include "sources/postgresql/internal/postgresql_target.hpp"
#include "sqlxml/sources/postgresql.hpp"
#endif
#ifdef SQLXML_WITH_TDS
#include "sqlxml/sources/tds.hpp"
#endif

// Picks the source or the target for a location. Each kind of database is added here.
namespace sqlxml {
namespace {

bool is_postgresql(std::string_view location) {
  return location.starts_with("postgresql://") || location.starts_with("postgres://");
}

/// A mistyped URL counts too, since an error about a file of that name would show its password.
bool is_mysql(std::string_view location) {
  return (take(location, "mysql:") || take(location, "mariadb:")) &&
         (location.starts_with("//") || contains(location, "@"));
}

bool is_url(std::string_view location) {
  return !take_while(location, [](char c) { return is_letter(c); }).empty() && location.starts_with("://");
}

std::filesystem::path path_of_target(std::string_view location) {
  if (location.empty() || location == "-" || is_url(location) || location.starts_with("odbc:"))
    throw Error::usage("a target is an SQLite file, postgresql://... or mysql://...");
  return location;
}

[[maybe_unused]] Error not_built(const std::string& product) {
  return Error::usage("this build of sqlxml has no support for " + product);
}

/// The file that standard input is redirected from, or else an empty path. SQLite finds a database's log only
/// by the database's name.
std::filesystem::path redirected_file() {
  std::error_code ignored;
  const std::filesystem::path path = std::filesystem::canonical("/dev/stdin", ignored);
  const bool is_at_start = ::lseek(STDIN_FILENO, 0, SEEK_CUR) == 0;
  return is_at_start && ::access(path.c_str(), R_OK) == 0 ? path : std::filesystem::path();
}

std::unique_ptr<Source> open_document(ByteSource& bytes, const std::filesystem::path& path,
                                      const std::string& catalog, const DocumentOptions& options) {
  const DiagnosticHandler& on_warning = options.input.on_warning;
  const auto documents = std::make_shared<SurveyedDocuments>(
      options.input, options.xsd ? std::optional(XsdText::read(*options.xsd)) : std::nullopt, std::nullopt,
      on_warning);
  documents->documents().add(bytes, path);
  const std::string schema(sqlite_schema_name);
  document::Layout layout = documents->survey({.schema = schema});
  layout.object.catalog = catalog;
  layout.object.schema = schema;
  const auto read_rows = [documents](const document::Layout& own, const BatchHandler& on_rows) {
    documents->read_rows(own, on_rows);
  };
  return document::make_source(std::move(layout), read_rows, on_warning);
}

std::unique_ptr<Source> open_file(const std::filesystem::path& path, const SourceOptions& options) {
  const SqliteOptions sqlite_options{options.inspection,
                                     path == "-" ? "stdin" : without_compression_ending(path).stem(),
                                     options.script.on_warning};
  std::error_code ignored;
  const std::filesystem::path named = path == "-" ? redirected_file() : path;
  if (std::filesystem::is_regular_file(named, ignored) && sqlite::is_database_file(named))
    return open_sqlite(named, sqlite_options);
  InputFile file(path);
  DecompressingSource plain(file);
  InputBuffer content(plain);
  constexpr std::string_view sqlite_signature = "SQLite format 3";
  if (content.peek(sqlite_signature.size()) == sqlite_signature) return open_sqlite(content, sqlite_options);
  const InputOptions& input = options.document.input;
  const bool is_said_to_be_document = input.format || input.nbfx.session || options.document.xsd;
  if (is_said_to_be_document ||
      (!options.script.dialect && looks_like_document(content.peek(captures::sample_bytes))))
    return open_document(content, path, sqlite_options.catalog_name, options.document);

  ScriptOptions script_options = options.script;
  script_options.inspection = options.inspection;
  script_options.catalog_name = sqlite_options.catalog_name;
  return read_script(content, script_options);
}

}  // namespace

std::unique_ptr<Source> open_source(std::string_view location, const SourceOptions& options) {
  if (is_postgresql(location)) {
#ifdef SQLXML_WITH_POSTGRESQL
    return open_postgresql(location, {options.inspection, options.snapshot, options.row_security});
#else
    throw not_built("PostgreSQL");
#endif
  }
  if (!options.snapshot.empty()) throw Error::usage("--snapshot is only for postgresql://...");
  if (is_mysql(location)) {
#ifdef SQLXML_WITH_MYSQL
    return open_mysql(location, {options.inspection, options.script.on_warning});
#else
    throw not_built("MySQL");
#endif
  }
  if (take(location, "odbc:")) {
#ifdef SQLXML_WITH_ODBC
    return open_odbc(location, {options.inspection, options.row_security});
#else
    throw not_built("ODBC");
#endif
  }
  if (location.starts_with("tds://")) {
#ifdef SQLXML_WITH_TDS
    return open_tds(location, {options.inspection});
#else
    throw not_built("TDS");
#endif
  }
  if (is_url(location))
    throw Error::usage(
        "a source is a file, postgresql://..., mysql://..., tds://... or odbc:CONNECTION-STRING");
  return open_file(location, options);
}

std::unique_ptr<Target> open_target(std::string_view location,
                                    [[maybe_unused]] const std::optional<std::string>& schema,
                                    const DiagnosticHandler& on_warning) {
  if (is_postgresql(location)) {
#ifdef SQLXML_WITH_POSTGRESQL
    return postgresql::open_target(location, on_warning);
#else
    throw not_built("PostgreSQL");
#endif
  }
  if (is_mysql(location)) {
#ifdef SQLXML_WITH_MYSQL
    return mysql::open_target(location, schema, on_warning);
#else
    throw not_built("MySQL");
#endif
  }
  return sqlite::open_target(path_of_target(location), on_warning);
}

std::unique_ptr<Source> open_target_as_source(std::string_view location) {
  return is_postgresql(location) || is_mysql(location) ? open_source(location)
                                                       : open_sqlite(path_of_target(location));
}

}  // namespace sqlxml
