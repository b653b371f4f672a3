#include "clr/src/overlap.hpp"

#include <algorithm>
#include <limits>

namespace sqlxml::clr {
namespace {

constexpr double relative_rounding = 8 * std::numeric_limits<double>::epsilon();

// Long edges side by side would take quadratic time.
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

/// Boxes around runs of edges, in a binary tree, so that runs which lie apart are not compared.
class OverlapSearch {
 public:
  OverlapSearch(std::span<const Edge> edges, double min_magnitude)
      : edges_(edges), min_magnitude_(min_magnitude), boxes_(2 * edges.size() - 1) {
    make_boxes(whole());
  }

  bool finds_overlap() { return overlap_within(whole()); }

 private:
  /// Its box comes before those of its halves.
  struct Run {
    std::size_t box;
    std::size_t first;
    std::size_t size;

    Run front() const { return {box + 1, first, size / 2}; }
    Run back() const { return {box + size / 2 * 2, first + size / 2, size - size / 2}; }
  };

  Run whole() const { return {0, 0, edges_.size()}; }

  double tolerance_of(const Edge& edge) const {
    return relative_rounding * std::max({min_magnitude_, std::abs(edge.from.x), std::abs(edge.from.y),
                                         std::abs(edge.to.x), std::abs(edge.to.y)});
  }

  Box box_of(const Edge& edge) const {
    const Vector margin = Vector{1, 1} * tolerance_of(edge);
    return Box{edge.from - margin, edge.from + margin}.joined({edge.to - margin, edge.to + margin});
  }

  Box make_boxes(Run run) {
    boxes_[run.box] =
        run.size == 1 ? box_of(edges_[run.first]) : make_boxes(run.front()).joined(make_boxes(run.back()));
    return boxes_[run.box];
  }

  bool overlap_within(Run run) {
    return run.size > 1 && (overlap_within(run.front()) || overlap_within(run.back()) ||
                            overlap_between(run.front(), run.back()));
  }

  bool overlap_between(Run a, Run b) {
    if (!boxes_[a.box].meets(boxes_[b.box])) return false;
    if (a.size < b.size) std::swap(a, b);
    if (a.size > 1) return overlap_between(a.front(), b) || overlap_between(a.back(), b);
    if (++pair_count_ > spare_pairs + pairs_per_edge * edges_.size())
      throw too_intricate("too many of its edges lie close together");
    return share_a_stretch(edges_[a.first], edges_[b.first]);
  }

  bool share_a_stretch(Edge longer, Edge shorter) const {
    if (norm(longer.to - longer.from) < norm(shorter.to - shorter.from)) std::swap(longer, shorter);
    const double tolerance = std::max(tolerance_of(longer), tolerance_of(shorter));
    const Vector along = unit(longer.to - longer.from);
    const Vector start = shorter.from - longer.from;
    const Vector end = shorter.to - longer.from;
    if (std::abs(cross(along, start).z) > tolerance || std::abs(cross(along, end).z) > tolerance)
      return false;
    const auto [near, far] = std::minmax({dot(along, start), dot(along, end)});
    return std::min(far, norm(longer.to - longer.from)) - std::max(near, 0.0) > tolerance;
  }

  std::span<const Edge> edges_;
  double min_magnitude_;
  std::vector<Box> boxes_;
  std::size_t pair_count_ = 0;
};

}  // namespace

bool any_edges_overlap(const std::vector<Edge>& edges, double min_magnitude) {
  return !edges.empty() && OverlapSearch(edges, min_magnitude).finds_overlap();
}

}  // namespace sqlxml::clr
