// The groups are the strongly connected components of the graph "has come directly before". Kosaraju's
// algorithm finds them in topological order.

#include "sources/document/src/child_order.hpp"

#include <algorithm>

namespace sqlxml::document {
namespace {

using Neighbours = std::vector<std::vector<std::size_t>>;

/// Adds the nodes that `node` leads to and that are not visited yet, each after those that it leads to.
void visit_from(std::size_t node, const Neighbours& neighbours, std::vector<bool>& is_visited,
                std::vector<std::size_t>& finished) {
  if (is_visited[node]) return;
  is_visited[node] = true;
  for (const std::size_t next : neighbours[node]) visit_from(next, neighbours, is_visited, finished);
  finished.push_back(node);
}

}  // namespace

std::vector<std::vector<const OutlineChild*>> ordered_children(const OutlineElement& element) {
  if (element.is_markup) return {};
  // The declarations of one type are in one array, so their addresses give their order.
  std::vector<const OutlineChild*> children(element.children.begin(), element.children.end());
  std::ranges::stable_sort(children, {}, [](const OutlineChild* child) {
    return std::pair(child->declared == nullptr, reinterpret_cast<std::uintptr_t>(child->declared));
  });
  std::vector<std::size_t> ranks(children.size());
  for (std::size_t i = 0; i < children.size(); ++i) ranks[children[i]->index] = i;

  Neighbours before(children.size());
  Neighbours after(children.size());
  for (std::size_t i = 0; i < children.size(); ++i) {
    for (const OutlineChild* follower : children[i]->followers) {
      after[i].push_back(ranks[follower->index]);
      before[ranks[follower->index]].push_back(i);
    }
  }

  // A search backwards lists each child after those that come before it. A search forwards, from the end of
  // that list, then reaches one group at a time.
  std::vector<std::size_t> listed;
  std::vector<bool> is_visited(children.size());
  for (std::size_t i = 0; i < children.size(); ++i) visit_from(i, before, is_visited, listed);
  is_visited.assign(children.size(), false);
  std::vector<std::vector<const OutlineChild*>> groups;
  for (std::size_t i = listed.size(); i-- > 0;) {
    std::vector<std::size_t> members;
    visit_from(listed[i], after, is_visited, members);
    std::ranges::sort(members);
    std::vector<const OutlineChild*> group;
    for (const std::size_t member : members) {
      if (children[member]->element != nullptr) group.push_back(children[member]);
    }
    if (!group.empty()) groups.push_back(std::move(group));
  }
  std::ranges::reverse(groups);
  return groups;
}

std::vector<const OutlineChild*> data_children(const OutlineElement& element) {
  std::vector<const OutlineChild*> children;
  for (const std::vector<const OutlineChild*>& group : ordered_children(element))
    children.insert(children.end(), group.begin(), group.end());
  return children;
}

}  // namespace sqlxml::document
