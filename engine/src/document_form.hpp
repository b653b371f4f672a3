#pragma once

#include "engine/src/document_input.hpp"
#include "mapping/internal/document_reader.hpp"

namespace sqlxml {

/// Gives the existing table that the last element of a path stands for, or null.
using ExistingTables = std::function<const Table*(std::span<const std::string> path)>;

/// For a document without an XSD: tells its scope, its namespace and whether it is a forest, from how the
/// elements at its start fit the existing tables. It consumes nothing.
DocumentPlan tell_form(DocumentInput& input, const InputOptions& options, const ExistingTables& find);

}  // namespace sqlxml
