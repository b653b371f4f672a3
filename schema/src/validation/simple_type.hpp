#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include <xercesc/validators/datatype/DatatypeValidator.hpp>

#include "base/internal/decimal.hpp"
#include "schema/src/validation/bounds.hpp"
#include "schema/src/validation/pattern.hpp"
#include "schema/src/validation/primitive.hpp"

namespace sqlxml::validation {

enum class WhiteSpace : std::uint8_t { preserve, replace, collapse };

/// What a string must be beyond its facets.
enum class NameRule : std::uint8_t { none, name, ncname, id, idref, entity };

/// Lets a set of strings be searched with a view.
struct TextHash {
  using is_transparent = void;
  std::size_t operator()(std::string_view text) const { return std::hash<std::string_view>()(text); }
};
using TextSet = std::unordered_set<std::string, TextHash, std::equal_to<>>;

struct Enumeration {
  TextSet literals;  ///< As the XSD writes them. A text that is one of these needs no parsing.
  TextSet keys;      ///< See value_key.hpp.
};

/// The decimals that surely meet the bounds and the digit facets of a type.
struct NumberRange {
  static constexpr int scale = 18;
  static constexpr Int128 most = (Int128{1} << 126U);

  bool has_bounds = false;
  // These two are scaled by 10^scale.
  Int128 low = -most;
  Int128 high = most;
  int total_digits = Decimal::max_digits;
  int fraction_digits = Decimal::max_digits;
  bool is_integer = false;
};

/// A simple type, with the facets of all its bases.
struct SimpleType {
  Primitive primitive = Primitive::string;
  WhiteSpace white_space = WhiteSpace::preserve;
  NameRule name_rule = NameRule::none;
  std::size_t min_length = 0;
  std::size_t max_length = std::numeric_limits<std::size_t>::max();
  std::vector<const Pattern*> patterns{};  ///< All must match.
  std::optional<Enumeration> enumeration{};
  NumberRange range{};
  std::vector<Bound> bounds{};  ///< Of a type that is not a decimal.
  /// For a date or a time, a bit for each `MomentLayout` that the patterns match whatever its digits are.
  std::uint64_t matching_layouts = 0;

  /// Xerces checks the form of an atomic value that no shortcut accepts, and the bounds and digits of a
  /// decimal.
  xercesc::DatatypeValidator* xerces_check = nullptr;
  /// The grammar of the primitive type, where Xerces accepts more than that.
  const Pattern* grammar = nullptr;

  const SimpleType* item = nullptr;          ///< Of a list.
  std::vector<const SimpleType*> members{};  ///< Of a union.
};

}  // namespace sqlxml::validation
