#include "sources/document/internal/survey.hpp"

#include <algorithm>

#include "sources/document/internal/dbunit_reader.hpp"
#include "sources/document/src/inferred_layout.hpp"
#include "sources/document/src/outline_reader.hpp"
#include "sources/document/src/template_layout.hpp"

namespace sqlxml::document {
namespace {

/// A column of nulls is in no row of DbUnit's flat form, so only the full form's list tells of it.
void add_dbunit_columns(OutlineBuilder& builder, const Name& table, std::span<const Name> columns) {
  Outline& outline = builder.outline();
  for (OutlineElement& element : outline.elements()) {
    if (element.edge == nullptr || element.edge->name.local_name() != "dataset") continue;
    const OutlineChild* row = outline.find_child(element, table, std::nullopt);
    if (row == nullptr || row->element == nullptr) continue;
    std::vector<OutlineAttribute*>& attributes = row->element->attributes;
    std::size_t place = 0;
    for (const Name& column : columns) {
      const OutlineAttribute* known = outline.find_attribute(*row->element, column);
      if (known == nullptr) known = &builder.add_attribute(*row->element, {&column, Text()}, place);
      place = static_cast<std::size_t>(std::ranges::find(attributes, known) - attributes.begin()) + 1;
    }
  }
}

}  // namespace

Survey::Survey(ByteSource* xsd, const ParsedTemplate* shape, DiagnosticHandler on_warning)
    : has_xsd_(xsd != nullptr),
      template_(shape),
      on_warning_(std::move(on_warning)),
      outline_(std::make_unique<Outline>()),
      builder_(std::make_unique<OutlineBuilder>(*outline_, on_warning_)) {
  if (xsd != nullptr) builder_->use_xsd(std::make_unique<Declarations>(*xsd, XsdFiles::local));
  if (shape != nullptr) add_template_labels(shape->root, *outline_);
}

Survey::~Survey() = default;

void Survey::read(XmlReader& document) {
  const auto on_table = [&](const Name& table, std::span<const Name> columns) {
    add_dbunit_columns(*builder_, table, columns);
  };
  read_outline(has_xsd_ ? document : *with_flat_dbunit(document, on_table), *builder_);
}

std::vector<std::string> Survey::finish(const LayoutOptions& options) {
  std::vector<std::string> departures = builder_->finish();
  // MySQL's own types hold what SQL's do not, such as zero dates.
  if (!options.keeps_mysql_declarations)
    departures.insert(departures.end(), builder_->mysql_departures().begin(),
                      builder_->mysql_departures().end());
  return departures;
}

bool Survey::excuses_departures() const {
  return std::ranges::any_of(outline_->elements(), [](const OutlineElement& element) {
    return element.part == Part::diffgram || element.part == Part::access_data;
  });
}

Layout Survey::layout(const LayoutOptions& options) const {
  return template_ != nullptr ? template_layout(*template_, *outline_, options)
                              : inferred_layout(*outline_, options, on_warning_);
}

}  // namespace sqlxml::document
