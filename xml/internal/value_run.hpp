#pragma once

#include <string>

#include "sqlxml/xml/atom.hpp"

namespace sqlxml {

/// Joins adjacent values into one. A single value keeps its type, and several become their concatenated text.
class ValueRun {
 public:
  bool empty() const { return count_ == 0; }
  /// The size of the concatenated text, or 0 for fewer than two values.
  std::size_t joined_bytes() const { return count_ > 1 ? storage_.size() : 0; }
  void add(const Atom& atom);

  /// Ends the run. The result is valid until the next `add`, or until this object moves.
  Atom take();

 private:
  Atom first_;
  std::string storage_;  ///< A copy of the bytes of `first_`, or from the second value on, the text of all.
  std::size_t count_ = 0;
};

}  // namespace sqlxml
