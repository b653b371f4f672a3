#pragma once

#include <filesystem>
#include <optional>

#include "engine/src/appended_tables.hpp"
#include "engine/src/read_rows.hpp"
#include "engine/src/surveyed_import.hpp"

namespace sqlxml {

/// What an XSD says of an import's documents. At most one of the two is set.
struct ImportSchema {
  std::optional<XsdMapping> mapping{};  ///< If the XSD alone gives the tables.
  std::optional<XsdText> xsd{};         ///< If it takes a first pass as well.
  std::string sql_schema{};             ///< For the tables of `xsd`.

  static ImportSchema read(const std::filesystem::path& path, const ImportOptions& options);
};

/// An import. It reads the documents in one of three ways:
///
///  - in one pass by a known shape, from an XSD of the standard's or a template for existing tables;
///  - in one pass into existing tables (AppendedTables);
///  - in two passes (SurveyedImport).
class ImportJob {
 public:
  ImportJob(std::string_view target, ImportSchema schema, const ImportOptions& options);
  /// Writes a script instead. `script` must outlive this.
  ImportJob(Sink& script, ImportSchema schema, const ImportOptions& options);

  /// If `path` is a regular file that `document` reads, a second pass needs no copy of it.
  void load(ByteSource& document, const std::filesystem::path& path = {});
  ImportSummary commit();

 private:
  void start(const TargetOpener& open, ImportSchema schema, const ImportOptions& options);
  void use_known_shape(Unmentioned unmentioned);

  Existence existence_;
  std::optional<RowLoader> loader_;
  std::optional<XsdMapping> mapping_;
  DocumentShape shape_;               ///< Of `mapping_`, if there is one.
  std::optional<DocumentRows> rows_;  ///< Of that shape.
  std::optional<AppendedTables> appended_;
  std::optional<SurveyedImport> surveyed_;
};

}  // namespace sqlxml
