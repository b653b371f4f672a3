#pragma once

#include "base/src/binary_text.hpp"
#include "base/src/datetime_text.hpp"
#include "base/src/number_text.hpp"
#include "sqlxml/xml/atom.hpp"

// Brings together `write_lexical` for every atom but Text and Binary, whose sizes have no bound.
namespace sqlxml {

inline char* write_lexical(char* out, const ZonedDate& date) {
  return write_lexical(write_lexical(out, date.date), date.zone);
}

/// The text form, as a view of `buffer`.
template <class Scalar>
std::string_view lexical_form(const Scalar& value, LexicalBuffer& buffer) {
  return {buffer.data(), write_lexical(buffer.data(), value)};
}

}  // namespace sqlxml
