#include "sources/dialects/internal/sqlite_affinity.hpp"

#include <cmath>
#include <limits>

#include "base/internal/ascii.hpp"
#include "base/internal/number_text.hpp"
#include "base/internal/numeral.hpp"

namespace sqlxml::sqlite {

Affinity affinity_of(std::string_view declaration) {
  const std::string upper = to_upper(declaration);
  const auto has = [&](std::string_view part) { return contains(upper, part); };
  if (has("INT")) return Affinity::numeric;
  if (has("CHAR") || has("CLOB") || has("TEXT")) return Affinity::text;
  if (has("BLOB") || upper.empty() || upper == "ANY") return Affinity::none;
  return has("REAL") || has("FLOA") || has("DOUB") ? Affinity::real : Affinity::numeric;
}

Value stored_number(std::string_view text, Affinity affinity) {
  const std::string_view digits = trim(text);
  const std::optional<Numeral> numeral = Numeral::parse(digits);
  if (!numeral) return text;
  if (const auto integer = parse_integer<std::int64_t>(digits); integer && affinity != Affinity::real)
    return *integer;
  // A number outside the range of a double becomes infinity or zero.
  const double limit = numeral->order() > 0 ? std::numeric_limits<double>::infinity() : 0;
  const double number = parse_float<double>(digits).value_or(numeral->is_negative() ? -limit : limit);
  const bool becomes_integer = affinity == Affinity::numeric && std::abs(number) < 0x1p63 &&
                               number == static_cast<double>(static_cast<std::int64_t>(number));
  return becomes_integer ? Value(static_cast<std::int64_t>(number)) : number;
}

}  // namespace sqlxml::sqlite
