#pragma once

#include <map>
#include <optional>

#include "engine/src/row_loader.hpp"
#include "engine/src/surveyed_documents.hpp"
#include "sources/document/internal/document_source.hpp"

namespace sqlxml {

/// Loads documents whose tables a first pass has to find. All that happens after the last document, since any
/// of them may add a column or widen a type.
class SurveyedImport {
 public:
  /// `loader` must outlive this, and must not be used after this is gone. The tables go into `schema`, or
  /// into the target's default if that is empty.
  SurveyedImport(RowLoader& loader, std::optional<XsdText> xsd, std::string schema);

  KeptDocuments& documents() { return documents_.documents(); }

  void finish(Existence existence);

 private:
  const Table* existing_table(const QualifiedName& name);
  document::LayoutOptions layout_options();
  std::int64_t last_number(const Table& table, const Column& column);
  void check_numbers(Existence existence);
  void warn_of_new_tables();
  bool store_and_check_keys();
  void load_stored_rows(const BatchHandler& on_rows) const;

  RowLoader& loader_;
  SurveyedDocuments documents_;
  std::string schema_;
  std::map<QualifiedName, std::optional<Table>> existing_;
  document::Layout layout_;
  std::optional<document::StoredRows> stored_;
};

}  // namespace sqlxml
