#pragma once

#include <string>
#include <vector>

namespace sqlxml::script {

/// The value of a constant expression, before it meets its column's type.
struct Literal {
  enum class Kind {
    null,
    use_default,
    next_value,  ///< Of the sequence that `text` names.
    number,
    boolean,  ///< `text` is 1 or 0.
    text,
    raw_text,  ///< Still in the script's encoding, since a binary column takes it as it is.
    bytes,
    bits,
    list,
  };

  Kind kind = Kind::null;
  std::string text{};
  std::vector<Literal> members{};
};

}  // namespace sqlxml::script
