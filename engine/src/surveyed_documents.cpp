#include "engine/src/surveyed_documents.hpp"

#include "base/compression/internal/compression.hpp"
#include "base/internal/input_buffer.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/named_text.hpp"
#include "base/internal/sqlstate.hpp"
#include "sources/document/internal/dbunit_reader.hpp"
#include "sqlxml/base/file.hpp"
#include "sqlxml/schema/validator.hpp"

namespace sqlxml {

XsdText XsdText::read(const std::filesystem::path& path) {
  InputFile file(path);
  DecompressingSource plain(file);
  return {std::string(InputBuffer(plain).peek(std::string::npos)), plain.name()};
}

SurveyedDocuments::SurveyedDocuments(const InputOptions& input, std::optional<XsdText> xsd,
                                     const std::optional<ShapeTemplate>& shape, DiagnosticHandler on_warning)
    : documents_(input), xsd_(std::move(xsd)), on_warning_(std::move(on_warning)), limits_(input.limits) {
  if (shape) template_ = read_template(shape->text, shape->name);
  std::optional<NamedText> xsd_source;
  if (xsd_) xsd_source.emplace(xsd_->text, xsd_->name);
  survey_ = std::make_unique<document::Survey>(xsd_ ? &*xsd_source : nullptr,
                                               template_ ? &*template_ : nullptr, on_warning_);
}

document::Layout SurveyedDocuments::survey(const document::LayoutOptions& options) {
  std::size_t count = 0;
  Position position;
  documents_.read_each([&](XmlReader& reader) {
    position.file = ++count == 1 ? reader.position().file : "";
    survey_->read(reader);
  });
  return with_position(position, [&] {
    const std::vector<std::string> departures = survey_->finish(options);
    if (!departures.empty()) check_validity();
    for (const std::string& departure : departures)
      warn(on_warning_, {departure, std::string(sqlstate::warning), position});
    document::Layout layout = survey_->layout(options);
    if (layout.object.tables.empty())
      warn(on_warning_, {"there is no data, so there is no table", std::string(sqlstate::warning), position});
    return layout;
  });
}

/// A document that differs from the tables of its XSD may be valid all the same, as with a year before 1.
/// Only the validator can tell.
void SurveyedDocuments::check_validity() {
  if (!xsd_ || survey_->excuses_departures()) return;
  NamedText xsd(xsd_->text, xsd_->name);
  Validator validator(xsd, limits_);
  documents_.read_each([&](XmlReader& reader) {
    validator.validate(reader, [](const Diagnostic& problem) {
      throw Error(problem.message + "; without --xsd, the tables follow the document",
                  sqlstate::invalid_xml_document, problem.position);
    });
  });
}

void SurveyedDocuments::read_rows(
    const document::Layout& layout, const BatchHandler& on_rows,
    const std::function<std::int64_t(const Table&, const Column&)>& last_number) {
  if (layout.object.tables.empty()) return;
  ShapedReadOptions options;
  options.unmentioned = template_ ? Unmentioned::pass_over : Unmentioned::refuse;
  options.on_warning = on_warning_;
  options.last_number = last_number;
  options.habits = layout.habits;
  ShapedReader rows(layout.shape, std::move(options));
  documents_.read_each(
      [&](XmlReader& reader) { rows.read(xsd_ ? reader : *document::with_flat_dbunit(reader), on_rows); });
  rows.finish(on_rows);
}

}  // namespace sqlxml
