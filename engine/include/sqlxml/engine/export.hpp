#pragma once

#include <cstdint>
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
  /// Each is [SCHEMA.]NAME. If there is only one, it is the root element.
  std::vector<std::string> tables{};
  std::vector<std::string> schemas{};
  std::optional<std::string> query{};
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
};

struct ExportSummary {
  std::uint64_t tables = 0;
  std::uint64_t rows = 0;
};

/// One export: a document and the XSD that it validates against.
class Export {
 public:
  /// Selects the tables and settles their types. `source` must outlive this.
  explicit Export(Source& source, ExportOptions options = {});

  const MappedObject& object() const { return object_; }

  void write_xsd(Sink& sink) const;

  /// Streams the rows. After a failure, what reached `sink` is not well-formed.
  ExportSummary write_document(Sink& sink) const;

 private:
  Source& source_;
  ExportOptions options_;
  MappedObject object_;
};

}  // namespace sqlxml
