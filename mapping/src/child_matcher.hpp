#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "mapping/internal/shaped_reader.hpp"

namespace sqlxml {

/// Finds the node for each child of one kind of element.
///
/// Several children may have one name. Their literal attributes then tell them apart, as in
/// `<link rel="self">`, or else their order does.
class ChildMatcher {
 public:
  struct Child {
    const ShapeNode& node;
    const ShapeNode&
        content;  ///< Has the attributes and the content. It is another node only in a recursion.
    Name name;
    bool may_be_absent;
    bool has_namesakes = false;
    std::uint64_t matched_id = 0;  ///< Of the Name that last matched, which saves comparing it again.
    std::unique_ptr<ChildMatcher> matcher{};  ///< Of its own children, once they are needed.
  };

  /// How far the children of one open element have come.
  struct Progress {
    std::size_t next = 0;
    std::vector<std::int64_t> counts;  ///< How often each child has occurred.
  };

  /// `table` is that of the nearest rows, which may be the parent itself.
  ChildMatcher(std::span<const ShapeNode> children, const Table* table, const Recursions& recursions,
               const ShapedReadOptions& options);

  void start(Progress& progress) const;
  /// Returns null if the shape has no such child. Throws if it has one that cannot occur again.
  Child* match(const Name& name, std::span<const Attribute> attributes, Progress& progress) {
    if (progress.next < children_.size()) {
      Child& next = children_[progress.next];
      if (next.matched_id == name.id() && !next.has_namesakes && progress.counts[progress.next] == 0)
        return take(progress.next, progress);
    }
    return search(name, attributes, progress);
  }

  /// The number of a row that has just matched, among those that its position counts.
  std::int64_t position_of(const Child& rows, const Progress& progress) const;
  /// Throws if a child may have been taken for another, because one of the same name is missing.
  void finish(const Progress& progress) const { check_twins(progress, true); }

  std::vector<std::string> names() const;

 private:
  Child* take(std::size_t index, Progress& progress) {
    ++progress.counts[index];
    progress.next = children_[index].node.as<Rows>() != nullptr ? index : index + 1;
    return &children_[index];
  }

  Child* search(const Name& name, std::span<const Attribute> attributes, Progress& progress);
  void check_twins(const Progress& progress, bool is_parent_at_end) const;
  template <class Test>
  Child* find(const Name& name, Progress& progress, const Test& passes);

  std::vector<Child> children_;
  /// Pairs of children that nothing tells apart, and that no child which is always there stands between.
  std::vector<std::pair<std::size_t, std::size_t>> twins_;
};

}  // namespace sqlxml
