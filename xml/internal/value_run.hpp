#pragma once

#include <string>

#include "sqlxml/xml/atom.hpp"

namespace sqlxml {

/// Joins neighbouring values into one. A lone value keeps its type; several become their text.
class ValueRun {
 public:
  bool empty() const { return count_ == 0; }
  /// The size of the text that several values have made.
  std::size_t joined_bytes() const { return count_ > 1 ? storage_.size() : 0; }
  void add(const Atom& atom);

  /// Ends the run. The result is valid until the next `add`, or until this object moves.
  Atom take();

 private:
  Atom first_;
  std::string storage_;  ///< What `first_` viewed; from the second value on, the text of all.
  std::size_t count_ = 0;
};

}  // namespace sqlxml
