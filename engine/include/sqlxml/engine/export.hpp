#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "sqlxml/engine/documents.hpp"
#include "sqlxml/mapping/options.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml {

/// What to export; by default, the whole catalog. A part of a name may be in double quotes. Letter case
/// is ignored, unless some name matches exactly.
struct Selection {
  /// Each is [SCHEMA.]NAME, or a pattern with `*` and `?`. If there is only one name, it is the root element.
  std::vector<std::string> tables{};
  std::vector<std::string> schemas{};
  std::optional<std::string> query{};
  std::vector<std::string> excluded_tables{};   ///< Names or patterns.
  std::vector<std::string> excluded_columns{};  ///< Each is [[SCHEMA.]TABLE.]COLUMN, or a pattern.
  /// Each is TABLE:CONDITION, in the source's SQL. TABLE is optional if only one is selected.
  std::vector<std::string> where{};
};

/// A template, which looks like the document that it gives. Its SQL runs in the database as it is written.
struct ShapeTemplate {
  std::string text;
  std::string name{};  ///< For error messages, such as the name of its file.
};

/// Where in the document the rows and columns go; by default, as in the standard's mappings.
struct ShapeOptions {
  /// Each is TABLE, whose rows go inside those that its foreign key refers to. TABLE:COLUMN chooses a key.
  std::vector<std::string> nest{};
  bool attributes = false;            ///< Columns are attributes, unless their values need elements.
  std::optional<std::string> root{};  ///< The name of the root element.
  std::optional<std::string> row{};   ///< The name of the element of each row that is not nested.
  std::optional<ShapeTemplate> from_template{};  ///< Takes the place of all the above.
};

/// Exports a column as another type. Its values are cast, and a value that the type cannot hold exactly is
/// invalid.
struct ColumnType {
  std::string column;  ///< [[SCHEMA.]TABLE.]COLUMN. The table of a query is named "table".
  SqlType type;
};

struct Progress {
  std::string_view table;
  std::uint64_t rows;  ///< Of this table so far; 0 as it starts.
};

struct ExportOptions {
  Selection selection{};
  MappingOptions mapping{};
  OutputOptions output{};
  std::vector<ColumnType> column_types{};
  DiagnosticHandler on_warning{};
  std::function<void(const Progress&)> on_progress{};
  std::size_t jobs = 0;  ///< How many threads read, format and compress; 0 for one on each core.
  Shard shard{};
  ShapeOptions shape{};
};

struct ExportSummary {
  std::uint64_t tables = 0;
  std::uint64_t rows = 0;
};

class ExportPlan;

/// One export: a document and the XSD that it validates against.
class Export {
 public:
  /// Selects the tables and settles their types. `source` must outlive this.
  explicit Export(Source& source, ExportOptions options = {});

  /// The tables, with only the columns that are exported or joined.
  const MappedObject& object() const;

  void write_xsd(Sink& sink) const;

  /// Writes the shape as a template, for the user to edit.
  void write_template(Sink& sink) const;

  /// Streams the rows. After a failure, what reached `sink` is not well-formed.
  ExportSummary write_document(Sink& sink) const;

 private:
  Source& source_;
  ExportOptions options_;
  std::shared_ptr<const ExportPlan> plan_;
};

}  // namespace sqlxml
