#pragma once

#include <string>
#include <vector>

namespace sqlxml::script {

/// The value of a constant expression, before it is converted to its column's type.
struct Literal {
  enum class Kind {
    null,
    use_default,
    next_value,  ///< The next number of the sequence that `text` names.
    number,
    boolean,  ///< `text` is 1 or 0.
    text,
    raw_text,  ///< Text that is not decoded yet, because a binary column would take its bytes unchanged.
    bytes,
    bits,
    list,
  };

  Kind kind = Kind::null;
  std::string text{};
  std::vector<Literal> members{};
};

}  // namespace sqlxml::script
