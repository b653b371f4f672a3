#include "clr/src/edge_pairs.hpp"

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace sqlxml::clr {
namespace {

// The limit on the number of close pairs. Without one, many long edges side by side would take quadratic
// time.
constexpr std::size_t spare_pairs = 2'000'000;
constexpr std::size_t pairs_per_edge = 100;

struct Box {
  Vector low;
  Vector high;

  bool meets(const Box& other) const {
    return low.x <= other.high.x && other.low.x <= high.x && low.y <= other.high.y && other.low.y <= high.y;
  }
  Box joined(const Box& other) const {
    return {{std::min(low.x, other.low.x), std::min(low.y, other.low.y)},
            {std::max(high.x, other.high.x), std::max(high.y, other.high.y)}};
  }
};

/// A bounding-box hierarchy: a binary tree of runs of edges, each with its box. Two runs whose boxes do not
/// meet need no further comparison.
class PairSearch {
 public:
  PairSearch(std::span<const Edge> edges, const EdgeMargin& margin_of, const EdgePairTest& test)
      : edges_(edges), margin_of_(margin_of), test_(test), boxes_(2 * edges.size() - 1) {
    make_boxes(whole());
  }

  bool finds_pair() { return pair_within(whole()); }

 private:
  /// A node of the tree. `box` indexes `boxes_`, which is in pre-order: a run, its front half, its back half.
  struct Run {
    std::size_t box;
    std::size_t first;
    std::size_t size;

    Run front() const { return {box + 1, first, size / 2}; }
    Run back() const { return {box + size / 2 * 2, first + size / 2, size - size / 2}; }
  };

  Run whole() const { return {0, 0, edges_.size()}; }

  Box box_of(const Edge& edge) const {
    const Vector margin = Vector{1, 1} * margin_of_(edge);
    return Box{edge.from - margin, edge.from + margin}.joined({edge.to - margin, edge.to + margin});
  }

  Box make_boxes(Run run) {
    boxes_[run.box] =
        run.size == 1 ? box_of(edges_[run.first]) : make_boxes(run.front()).joined(make_boxes(run.back()));
    return boxes_[run.box];
  }

  bool pair_within(Run run) {
    return run.size > 1 &&
           (pair_within(run.front()) || pair_within(run.back()) || pair_between(run.front(), run.back()));
  }

  bool pair_between(Run a, Run b) {
    if (!boxes_[a.box].meets(boxes_[b.box])) return false;
    if (a.size < b.size) std::swap(a, b);
    if (a.size > 1) return pair_between(a.front(), b) || pair_between(a.back(), b);
    if (++pair_count_ > spare_pairs + pairs_per_edge * edges_.size())
      throw too_intricate("too many of its edges lie close together");
    return test_(a.first, b.first);
  }

  std::span<const Edge> edges_;
  const EdgeMargin& margin_of_;
  const EdgePairTest& test_;
  std::vector<Box> boxes_;
  std::size_t pair_count_ = 0;
};

}  // namespace

std::vector<Edge> edges_of(const std::vector<Outline>& outlines) {
  std::vector<Edge> edges;
  for (const Outline& outline : outlines) {
    for (const Path& path : outline) {
      for (std::size_t i = 1; i < path.size(); ++i) edges.push_back({path[i - 1], path[i]});
    }
  }
  return edges;
}

double magnitude_of(const Edge& edge) {
  return std::max({std::abs(edge.from.x), std::abs(edge.from.y), std::abs(edge.to.x), std::abs(edge.to.y)});
}

bool any_close_pair(std::span<const Edge> edges, const EdgeMargin& margin_of, const EdgePairTest& test) {
  return !edges.empty() && PairSearch(edges, margin_of, test).finds_pair();
}

}  // namespace sqlxml::clr
