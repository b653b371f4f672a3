#include "sources/document/src/xsd_facts.hpp"

#include <algorithm>

#include "sources/document/src/outline.hpp"

namespace sqlxml::document {
namespace {

/// Counts what an outline would have. It stops at half of each limit, which leaves room for what documents
/// add.
class XsdMeasure {
 public:
  /// `columns` counts those of the table that the element's values go to.
  bool fits(const DeclaredElement& element, std::size_t& columns) {
    const DeclaredType& type = *element.type;
    ++paths_;
    if (std::ranges::any_of(open_,
                            [&](const DeclaredElement* above) { return is_recursion(*above, element); }))
      return true;
    columns += own_attribute_count(type) + (type.children.empty() ? 1 : 0);
    paths_ += own_attribute_count(type);
    if (columns > max_columns / 2 || paths_ > max_paths / 2 || tables_ > max_tables / 2 ||
        open_.size() > max_path_depth / 2)
      return false;
    if (type.content != DeclaredType::Content::elements) return true;
    open_.push_back(&element);
    for (const DeclaredChild& child : type.children) {
      if (child.use == DeclaredUse::by_derived_type) continue;
      std::size_t own_columns = 0;
      if (child.repeats) ++tables_;
      if (!fits(*child.element, child.repeats ? own_columns : columns)) return false;
    }
    open_.pop_back();
    return true;
  }

 private:
  std::vector<const DeclaredElement*> open_;
  std::size_t paths_ = 0;
  std::size_t tables_ = 0;
};

}  // namespace

std::size_t own_attribute_count(const DeclaredType& type) {
  return type.attributes.size() -
         static_cast<std::size_t>(
             std::ranges::count(type.attributes, DeclaredUse::by_derived_type, &DeclaredAttribute::use));
}

bool is_recursion(const DeclaredElement& ancestor, const DeclaredElement& element) {
  return ancestor.type == element.type && !element.type->children.empty() &&
         (!element.is_global || &ancestor == &element);
}

bool fits_in_tables(const DeclaredElement& root) {
  std::size_t columns = 0;
  return XsdMeasure().fits(root, columns);
}

}  // namespace sqlxml::document
