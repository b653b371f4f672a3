#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "sqlxml/engine/export.hpp"
#include "sqlxml/schema/xsd.hpp"

namespace sqlxml {

/// Reads a document of any format as typed rows, checking each value against its type. Each call of
/// `on_rows` gets one of the tables in `mapping`, and a batch that is valid only during the call. The rows
/// of nested tables come after the whole document has been read, one table at a time.
void read_rows(ByteSource& document, const XsdMapping& mapping,
               const std::function<void(const Table&, const RowBatch&)>& on_rows,
               const InputOptions& options = {});

enum class IfExists { fail, append, replace };

struct ImportOptions {
  IfExists if_exists = IfExists::fail;
  std::optional<std::string> schema{};  ///< Puts all tables and types into this schema, instead of their own.
  std::optional<std::string> table{};   ///< Another name for the table of a document that has only one.
  BinaryEncoding binary = BinaryEncoding::base64;  ///< For documents without an XSD.
  InputOptions input{};
  DiagnosticHandler on_warning{};
  std::function<void(const Progress&)> on_progress{};
  std::optional<ShapeTemplate> shape{};  ///< For documents without an XSD: where their rows are.
};

struct ImportedTable {
  QualifiedName name{};  ///< In the target.
  std::uint64_t rows = 0;
  std::vector<std::string> parents{};  ///< The tables whose rows have these inside them in the documents.
};

struct ImportSummary {
  std::uint64_t tables = 0;
  std::uint64_t rows = 0;
  std::vector<ImportedTable> loaded{};
};

/// One transaction that loads documents into a database. Without `commit`, or after an error, the database
/// is as it was.
class Import {
 public:
  /// `target` is postgresql://..., mysql://... or the path of an SQLite file. Without `mapping`, the
  /// documents give the tables. They may then be kept in a temporary file until `commit`, which reports their
  /// errors.
  Import(std::string_view target, std::optional<XsdMapping> mapping, ImportOptions options = {});

  /// Writes a script of standard SQL instead. `script` must outlive this.
  Import(Sink& script, XsdMapping mapping, ImportOptions options = {});

  Import(const Import&) = delete;
  Import& operator=(const Import&) = delete;
  ~Import();

  // The import ends with `commit`, or when either method throws. Any later call throws.
  void load(ByteSource& document);
  ImportSummary commit();

 private:
  class Job;

  std::unique_ptr<Job> take_job();

  std::unique_ptr<Job> job_;
};

}  // namespace sqlxml
