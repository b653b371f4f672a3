#include "mapping/internal/clr_text.hpp"

#include "base/internal/ascii.hpp"
#include "base/internal/number_text.hpp"

namespace sqlxml {

bool is_hierarchy_path(std::string_view text) {
  if (!text.ends_with('/') || !take(text, '/')) return false;
  while (!text.empty()) {
    const bool is_negative = take(text, '-');
    const std::string_view digits = take_digits(text);
    if (digits.empty() || (digits.front() == '0' && (is_negative || digits.size() > 1))) return false;
    if (!take(text, '/') && !take(text, '.')) return false;
  }
  return true;
}

std::string srid_prefix(std::string_view srid) { return std::string("SRID=").append(srid) + ';'; }

std::optional<std::int32_t> take_srid(std::string_view& text, std::int32_t otherwise) {
  if (!take(text, "SRID=")) return otherwise;
  const std::optional<std::int32_t> srid = parse_integer<std::int32_t>(take_digits(text));
  return take(text, ';') ? srid : std::nullopt;
}

std::optional<ShapeText> split_shape(std::string_view text, const SpatialType& type) {
  const std::optional<std::int32_t> srid = take_srid(text, default_srid(type.kind));
  text = trim(text);
  return srid && !text.empty() && is_letter(text.front()) ? std::optional(ShapeText{*srid, text})
                                                          : std::nullopt;
}

}  // namespace sqlxml
