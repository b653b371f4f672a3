#pragma once

#include <optional>
#include <string>

#include "engine/src/kept_documents.hpp"
#include "sources/document/internal/survey.hpp"
#include "sqlxml/engine/export.hpp"

namespace sqlxml {

/// An XSD in memory, since it may come from a pipe and is read more than once.
struct XsdText {
  std::string text;
  std::string name;  ///< Its includes are found from this.

  static XsdText read(const std::filesystem::path& path);
};

/// Documents whose tables are found by a first pass (sources/document/internal/survey.hpp).
class SurveyedDocuments {
 public:
  /// At most one of `xsd` and `shape` is set. Throws if that one is faulty.
  SurveyedDocuments(const InputOptions& input, std::optional<XsdText> xsd,
                    const std::optional<ShapeTemplate>& shape, DiagnosticHandler on_warning);

  KeptDocuments& documents() { return documents_; }

  /// The first pass. Call it once, after the last document is added.
  document::Layout survey(const document::LayoutOptions& options);

  /// The tables for other options, after `survey`.
  document::Layout layout(const document::LayoutOptions& options) const { return survey_->layout(options); }

  /// Throws if the user has given an XSD, and a document is not valid by it.
  void check_validity();

  /// The second pass. `last_number` is that of ShapedReadOptions.
  void read_rows(const document::Layout& layout, const BatchHandler& on_rows,
                 const std::function<std::int64_t(const Table&, const Column&)>& last_number = {});

 private:
  KeptDocuments documents_;
  std::optional<XsdText> xsd_;
  std::optional<ParsedTemplate> template_;
  DiagnosticHandler on_warning_;
  ReadLimits limits_;
  std::unique_ptr<document::Survey> survey_;
};

}  // namespace sqlxml
