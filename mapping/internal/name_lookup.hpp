#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sqlxml/mapping/catalog.hpp"

// Finds the table or column that a user has named, in an option or a template. A part of a name may be in
// double quotes. Letter case is ignored, unless some name matches exactly.
namespace sqlxml {

/// The parts of a name, outermost first.
using NameParts = std::vector<std::string_view>;

/// The indices of all candidates that `text` is the last few parts of.
std::vector<std::size_t> named_candidates(std::string_view text, std::span<const NameParts> candidates);

/// The same, but if no candidate has that very name, `*` stands for any text and `?` for any character.
std::vector<std::size_t> matching_candidates(std::string_view pattern, std::span<const NameParts> candidates);

/// The index of the one candidate that `text` names, or of the first on the search path. `what` is "table",
/// "schema" or "column". A candidate that `is_left_out` is taken only if no other has the name.
std::size_t resolve_name(std::string_view text, std::span<const NameParts> candidates, std::string_view what,
                         std::span<const std::string> search_path = {},
                         const std::function<bool(std::size_t)>& is_left_out = {});

/// The error that `text` names none of the candidates, with a suggestion.
Error no_such_name(std::string_view text, std::span<const NameParts> candidates, std::string_view what);

/// The names of the tables. The table of a query is named "table". The result views `tables`.
std::vector<NameParts> table_candidates(std::span<const Table> tables);
/// The names of a table's columns, after that of the table.
std::vector<NameParts> column_candidates(const Table& table);

/// An error calls the table `what`.
std::size_t resolve_table(std::string_view text, std::span<const Table> tables,
                          std::span<const std::string> search_path = {}, std::string_view what = "table");

/// Splits at each `separator` that is not in double quotes, and trims the parts.
std::vector<std::string_view> split_outside_quotes(std::string_view text, char separator);

/// One part of a name, in double quotes if it could otherwise be misread.
std::string name_as_typed(std::string_view name);
/// A table's name in that form, after its schema if it has one.
std::string qualified_as_typed(const QualifiedName& name);

}  // namespace sqlxml
