#include "sources/document/internal/survey.hpp"

#include <algorithm>

#include "sources/document/src/inferred_layout.hpp"
#include "sources/document/src/outline_reader.hpp"
#include "sources/document/src/template_layout.hpp"

namespace sqlxml::document {

Survey::Survey(ByteSource* xsd, const ParsedTemplate* shape, DiagnosticHandler on_warning)
    : template_(shape),
      on_warning_(std::move(on_warning)),
      outline_(std::make_unique<Outline>()),
      builder_(std::make_unique<OutlineBuilder>(*outline_, on_warning_)) {
  if (xsd != nullptr) builder_->use_xsd(std::make_unique<Declarations>(*xsd, XsdFiles::local));
  if (shape != nullptr) add_template_labels(shape->root, *outline_);
}

Survey::~Survey() = default;

void Survey::read(XmlReader& document) { read_outline(document, *builder_); }

std::vector<std::string> Survey::finish() { return builder_->finish(); }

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
