#pragma once

#include "sqlxml/engine/import.hpp"
#include "tests/support/live.hpp"

namespace sqlxml::test {

inline XsdMapping mapping_of(std::string_view xsd) {
  StringSource source(xsd);
  return read_xsd(source);
}

/// Returns the warnings. An empty XSD is none.
inline std::vector<std::string> import_into(std::string_view target, const Exported& exported,
                                            ImportOptions options = {}) {
  std::vector<std::string> warnings;
  options.on_warning = [&](const Diagnostic& warning) { warnings.push_back(to_string(warning)); };
  Import job(target, exported.xsd.empty() ? std::nullopt : std::optional(mapping_of(exported.xsd)), options);
  StringSource document(exported.document);
  job.load(document);
  job.commit();
  return warnings;
}

inline std::string script_of(const Exported& exported, const ImportOptions& options = {}) {
  StringSink script;
  Import job(script, mapping_of(exported.xsd), options);
  StringSource document(exported.document);
  job.load(document);
  job.commit();
  return script.str();
}

/// What SQLite's own shell prints.
inline std::string in_sqlite(const std::string& path, std::string_view sql) {
  return output_of({"sqlite3", "-bail", path}, sql);
}

/// The export of a script, which is how a test comes by any type.
inline Exported export_sql(std::string_view sql, const ExportOptions& options = {}) {
  const TempDir dir;
  return export_location(dir.write("db.sql", sql), options);
}

/// With the first `old` of the document replaced.
inline Exported edited(Exported exported, std::string_view old, std::string_view replacement) {
  exported.document.replace(exported.document.find(old), old.size(), replacement);
  return exported;
}

inline const ImportOptions appending{.if_exists = IfExists::append};
inline const ImportOptions replacing{.if_exists = IfExists::replace};

}  // namespace sqlxml::test
