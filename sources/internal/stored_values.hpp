#pragma once

#include <span>
#include <string>

#include "sqlxml/mapping/catalog.hpp"
#include "sqlxml/mapping/row_batch.hpp"

// What several sources do with a column's values before the mapping sees them.
namespace sqlxml {

/// How long padding or a function may make a value. It is PostgreSQL's longest CHAR.
inline constexpr std::size_t max_made_up_length = 10'485'760;

/// A reader lends a row of this size to its batch, and copies a smaller one.
inline constexpr std::size_t lent_row_bytes = std::size_t{1} << 20U;

/// Whether the column was given a binary type, or a character set, so that its text is meant as bytes.
bool is_given_bytes(const Column& column);

/// Turns text, or a number's text, into bytes that `batch` keeps.
void make_bytes(Value& value, RowBatch& batch, std::string& scratch);

/// Pads text to the length of a CHAR(n), as a database does that stores it trimmed.
void pad_to_length(Value& value, const CharacterType& type, RowBatch& batch);

/// A database's own type, whose values are taken as the text that it prints.
SqlType text_form_type(std::string name);

/// Adds the warning that a column has such a type.
void warn_of_text_form(Table& table, const std::string& column, std::string_view type_name);

}  // namespace sqlxml
