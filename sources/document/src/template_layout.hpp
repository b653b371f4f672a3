#pragma once

#include "sources/document/internal/survey.hpp"
#include "sources/document/src/outline.hpp"

namespace sqlxml::document {

/// Has the outline keep apart the elements that a template tells apart by a constant attribute.
void add_template_labels(const TemplateNode& node, Outline& outline);

/// The tables that a template names, with the types that the outline has for their values.
Layout template_layout(const ParsedTemplate& source, const Outline& outline, const LayoutOptions& options);

}  // namespace sqlxml::document
