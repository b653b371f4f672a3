#pragma once

#include "base/internal/ascii.hpp"
#include "sqlxml/xml/atom.hpp"

namespace sqlxml {

/// Whether a value is text that is empty or has only white space.
inline bool is_white_space(const Atom& atom) {
  const auto* text = std::get_if<Text>(&atom);
  return text != nullptr && trim_left(text->view()).empty();
}

}  // namespace sqlxml
