#pragma once

#include <cmath>
#include <vector>

#include "clr/src/shape_tree.hpp"

// Shapes as straight paths in space: a geometry in the plane z = 0, and a geography on the unit sphere.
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
inline double norm(const Vector& a) { return std::sqrt(dot(a, a)); }
inline Vector unit(const Vector& a) { return a * (1 / norm(a)); }

using Path = std::vector<Vector>;

Vector place_of(const Point& point, SpatialType type);

/// The path of a point, curve or ring, with short chords for its arcs, and no place twice in a row.
/// Throws for an edge that has no one path.
Path trace(Shape figure, SpatialType type);

}  // namespace sqlxml::clr
