#include "sources/document/src/xsd_size.hpp"

#include "base/internal/lists.hpp"
#include "sources/document/src/outline.hpp"

namespace sqlxml::document {
namespace {

/// Counts what an outline would have. It stops at half of each limit, which leaves room for what documents
/// add.
class XsdMeasure {
 public:
  /// `columns` counts those of the table that the element's values go to.
  bool fits(const DeclaredType& type, std::size_t& columns) {
    if (has_item(open_, &type)) return true;
    columns += type.attributes.size() + (type.children.empty() ? 1 : 0);
    paths_ += type.attributes.size() + 1;
    if (columns > max_columns / 2 || paths_ > max_paths / 2 || tables_ > max_tables / 2 ||
        open_.size() > max_path_depth / 2)
      return false;
    if (type.content != DeclaredType::Content::elements) return true;
    open_.push_back(&type);
    for (const DeclaredChild& child : type.children) {
      if (child.use == DeclaredUse::by_derived_type) continue;
      std::size_t own_columns = 0;
      if (child.repeats) ++tables_;
      if (!fits(*child.element->type, child.repeats ? own_columns : columns)) return false;
    }
    open_.pop_back();
    return true;
  }

 private:
  std::vector<const DeclaredType*> open_;
  std::size_t paths_ = 0;
  std::size_t tables_ = 0;
};

}  // namespace

bool fits_in_tables(const DeclaredElement& root) {
  std::size_t columns = 0;
  return XsdMeasure().fits(*root.type, columns);
}

}  // namespace sqlxml::document
