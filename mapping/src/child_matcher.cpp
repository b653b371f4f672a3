#include "mapping/src/child_matcher.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/element_names.hpp"
#include "mapping/src/element_reader.hpp"

namespace sqlxml {
namespace {

const ShapeAttribute* attribute_named(const ShapeNode& node, const Name& name) {
  const auto found = std::ranges::find_if(
      node.attributes, [&](const ShapeAttribute& a) { return is_same_name(a.name, name); });
  return found == node.attributes.end() ? nullptr : &*found;
}

bool is_data(const ShapeAttribute& attribute) { return !is_markup_attribute({&attribute.name, Text()}); }

/// Whether `a` has a literal attribute that `b` cannot have.
bool stands_out_from(const ShapeNode& a, const ShapeNode& b) {
  return std::ranges::any_of(a.attributes, [&](const ShapeAttribute& attribute) {
    if (attribute.literal() == nullptr || !is_data(attribute)) return false;
    const ShapeAttribute* other = attribute_named(b, attribute.name);
    return other == nullptr ||
           (other->literal() != nullptr && other->literal()->text != attribute.literal()->text);
  });
}

bool has_its_literals(const ShapeNode& node, std::span<const Attribute> attributes) {
  return std::ranges::all_of(node.attributes, [&](const ShapeAttribute& wanted) {
    return wanted.literal() == nullptr || !is_data(wanted) ||
           std::ranges::any_of(attributes, [&](const Attribute& given) {
             return is_same_name(*given.name, wanted.name) &&
                    to_string(given.value) == wanted.literal()->text;
           });
  });
}

bool has_no_others(const ShapeNode& node, std::span<const Attribute> attributes) {
  return std::ranges::all_of(attributes, [&](const Attribute& given) {
    return is_markup_attribute(given) || attribute_named(node, *given.name) != nullptr;
  });
}

}  // namespace

ChildMatcher::ChildMatcher(std::span<const ShapeNode> children, const Table* table,
                           const Recursions& recursions, const ShapedReadOptions& options) {
  std::map<std::string_view, std::size_t> counts;
  for (const ShapeNode& node : children) {
    if (!node.is_element()) continue;
    const auto* column = node.as<ColumnValue>();
    const bool may_be_absent =
        node.as<Rows>() != nullptr || node.presence.is_optional || node.presence.flag ||
        (column != nullptr && table->columns[column->index].nullability == Nullability::nullable);
    children_.push_back(
        {node, recursions.content_of(node), element_name_of(node, options.mapping), may_be_absent});
    ++counts[node.name];
  }
  for (std::size_t i = 0; i < children_.size(); ++i) {
    Child& child = children_[i];
    child.has_namesakes =
        counts[child.node.name] > 1 || (options.habits.is_labelled && options.habits.is_labelled(child.name));
    for (std::size_t j = i + 1; child.has_namesakes && j < children_.size() && children_[j - 1].may_be_absent;
         ++j) {
      const Child& other = children_[j];
      if (is_same_name(child.name, other.name) && !stands_out_from(child.content, other.content) &&
          !stands_out_from(other.content, child.content))
        twins_.emplace_back(i, j);
    }
  }
}

void ChildMatcher::start(Progress& progress) const {
  progress.next = 0;
  progress.counts.assign(children_.size(), 0);
}

/// The search starts at the child that is likely to come next, and goes round.
template <class Test>
ChildMatcher::Child* ChildMatcher::find(const Name& name, Progress& progress, const Test& passes) {
  for (std::size_t count = 0, i = progress.next; count < children_.size(); ++count, ++i) {
    if (i == children_.size()) i = 0;
    Child& child = children_[i];
    if (child.matched_id != name.id() && !is_same_name(child.name, name)) continue;
    child.matched_id = name.id();
    if (passes(child, progress.counts[i] != 0)) return take(i, progress);
  }
  return nullptr;
}

ChildMatcher::Child* ChildMatcher::search(const Name& name, std::span<const Attribute> attributes,
                                          Progress& progress) {
  const auto is_free = [](const Child& child, bool is_seen) {
    return !is_seen || child.node.as<Rows>() != nullptr;
  };
  const auto fits = [&](const Child& child) {
    return !child.has_namesakes || has_its_literals(child.content, attributes);
  };
  const auto fits_exactly = [&](const Child& child, bool is_seen) {
    return is_free(child, is_seen) && fits(child) &&
           (!child.has_namesakes || has_no_others(child.content, attributes));
  };
  if (Child* child = find(name, progress, fits_exactly)) {
    // The content of a row that is taken for another would only give a misleading error.
    if (child->has_namesakes) check_twins(progress, false);
    return child;
  }
  Child* child = find(name, progress, [&](const Child& other, bool is_seen) {
    return is_free(other, is_seen) && fits(other);
  });
  if (child == nullptr &&
      find(name, progress, [&](const Child& other, bool) { return fits(other); }) != nullptr)
    throw unexpected_element(name, "its parent has it already");
  return child;
}

std::int64_t ChildMatcher::position_of(const Child& rows, const Progress& progress) const {
  auto i = static_cast<std::size_t>(&rows - children_.data());
  if (!is_interleaved(children_[i].node)) return progress.counts[i];
  while (i > 0 && is_interleaved(children_[i - 1].node)) --i;
  std::int64_t position = 0;
  for (; i < children_.size() && is_interleaved(children_[i].node); ++i) position += progress.counts[i];
  return position;
}

void ChildMatcher::check_twins(const Progress& progress, bool is_parent_at_end) const {
  for (const auto& [first, second] : twins_) {
    const bool has_rows =
        children_[first].node.as<Rows>() != nullptr || children_[second].node.as<Rows>() != nullptr;
    if (progress.counts[first] == 0 || (!has_rows && (progress.counts[second] != 0 || !is_parent_at_end)))
      continue;
    throw Error(
        fmt::format("nothing shows which of the template's elements {} this one has; give them different "
                    "names or literal attributes{}",
                    quote_name(children_[first].name.qualified()),
                    has_rows ? "" : ", or export with --nulls nil"),
        sqlstate::invalid_xml_document);
  }
}

std::vector<std::string> ChildMatcher::names() const {
  std::vector<std::string> names;
  names.reserve(children_.size());
  for (const Child& child : children_) names.push_back(child.node.name);
  return names;
}

}  // namespace sqlxml
