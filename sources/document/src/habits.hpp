#pragma once

#include <map>
#include <set>
#include <string>
#include <utility>

#include "sources/document/internal/survey.hpp"
#include "sources/document/src/outline.hpp"

namespace sqlxml::document {

using Notations = std::map<const Column*, Notation>;

/// The column of this name in any letter case. It is null if there is none, or if `existing` is null.
const Column* find_existing_column(const Table* existing, std::string_view name);

/// Gives a column the type that it has in the table that its values are appended to, if there is one.
void adopt_existing_type(const Table* existing, const LayoutOptions& options, Column& column,
                         Notation& notation);

/// What the second pass must know besides the shape. `passed_over` has more names that it is to skip. The
/// result does not point into the outline.
DocumentHabits habits_of(const Outline& outline, Notations notations, std::span<const Name> passed_over = {});

}  // namespace sqlxml::document
