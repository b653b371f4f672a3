#pragma once

#include <cmath>
#include <vector>

#include "clr/src/shape_tree.hpp"
#include "sqlxml/base/error.hpp"

// Approximates shapes by paths of straight edges in 3D. A geometry lies in the plane z = 0, and a geography
// on the unit sphere.
namespace sqlxml::clr {

struct Vector {
  double x = 0;
  double y = 0;
  double z = 0;
  bool operator==(const Vector&) const = default;
};

constexpr Vector operator+(const Vector& a, const Vector& b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
constexpr Vector operator-(const Vector& a, const Vector& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
constexpr Vector operator*(const Vector& a, double factor) {
  return {a.x * factor, a.y * factor, a.z * factor};
}
constexpr double dot(const Vector& a, const Vector& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
constexpr Vector cross(const Vector& a, const Vector& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
inline double norm(const Vector& a) { return std::hypot(a.x, a.y, a.z); }
inline Vector unit(const Vector& a) { return a * (1 / norm(a)); }

using Path = std::vector<Vector>;

/// The paths of one point, curve or polygon.
using Outline = std::vector<Path>;

Vector place_of(const Point& point, SpatialKind type);

/// The error for a shape whose flags would take too much time or memory to compute.
Error too_intricate(std::string_view reason);

inline constexpr std::size_t max_chords = 500'000;

/// Returns the path of a point, curve or ring. Arcs become short chords, which are added to `chord_count`,
/// and repeated points are dropped. Throws if `chord_count` exceeds `max_chords`, or if an edge joins
/// opposite points of the globe.
Path trace(Shape figure, SpatialKind type, std::size_t& chord_count);

}  // namespace sqlxml::clr
