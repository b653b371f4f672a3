#include "sqlxml/clr/hierarchy_id.hpp"

#include <algorithm>
#include <limits>

#include "base/internal/ascii.hpp"
#include "base/internal/number_text.hpp"
#include "clr/src/hierarchy_labels.hpp"
#include "clr/src/text_cursor.hpp"

namespace sqlxml {
namespace {

std::vector<clr::LabelPart> label_parts(Bytes bytes) {
  std::vector<clr::LabelPart> parts;
  for (clr::LabelReader reader(bytes); !reader.at_end();) parts.push_back(reader.next());
  return parts;
}

/// Consumes a number and the dot or slash after it. `rest` is the unread end of `path`.
clr::LabelPart take_label_part(std::string_view path, std::string_view& rest) {
  const std::string_view start = rest;
  take(rest, '-');
  const std::string_view digits = take_digits(rest);
  const std::string_view number = start.substr(0, start.size() - rest.size());
  if (digits.empty()) clr::fail_expecting("a number", path, start);
  if (digits.starts_with('0') && number != "0") {
    clr::fail_expecting("a number without a leading zero", path, start);
  }
  const bool ends_level = take(rest, '/');
  if (!ends_level && !take(rest, '.')) clr::fail_expecting("'/' or '.'", path, rest);
  // A number too long for 64 bits becomes the largest one, so that it gets the usual out-of-range error.
  return {parse_integer<std::int64_t>(number).value_or(std::numeric_limits<std::int64_t>::max()), ends_level};
}

}  // namespace

HierarchyId HierarchyId::decode(Bytes bytes) {
  for (clr::LabelReader reader(bytes); !reader.at_end();) reader.next();
  return HierarchyId({bytes.begin(), bytes.end()});
}

HierarchyId HierarchyId::from_path(std::string_view path) {
  std::string_view rest = path;
  if (!take(rest, '/')) clr::fail_expecting("'/'", path, rest);
  clr::LabelWriter writer;
  for (clr::LabelPart part; !rest.empty() || !part.ends_level;) {
    const std::string_view start = rest;
    try {
      part = take_label_part(path, rest);
      writer.add(part);
    } catch (Error& error) {
      error.locate(clr::position_in(path, start));
      throw;
    }
  }
  return HierarchyId(std::move(writer).finish());
}

std::string HierarchyId::to_path() const {
  std::string path;
  clr::append_hierarchy_path(path, bytes_);
  return path;
}

std::size_t HierarchyId::level() const {
  return static_cast<std::size_t>(std::ranges::count_if(label_parts(bytes_), &clr::LabelPart::ends_level));
}

std::optional<HierarchyId> HierarchyId::parent() const {
  std::vector<clr::LabelPart> parts = label_parts(bytes_);
  if (parts.empty()) return std::nullopt;
  parts.pop_back();
  while (!parts.empty() && !parts.back().ends_level) parts.pop_back();
  clr::LabelWriter writer;
  for (const clr::LabelPart& part : parts) writer.add(part);
  return HierarchyId(std::move(writer).finish());
}

bool HierarchyId::is_descendant_of(const HierarchyId& ancestor) const {
  clr::LabelReader own(bytes_);
  for (clr::LabelReader other(ancestor.bytes_); !other.at_end();) {
    if (own.at_end() || own.next() != other.next()) return false;
  }
  return true;
}

}  // namespace sqlxml
