#pragma once

#include "clr/src/shape_tree.hpp"

// Computes the two flags that SQL Server stores with a shape: whether it is valid, and whether it is larger
// than a hemisphere. docs/clr.md ("Flags") has the rules.
//
// Arcs are first replaced by short chords (tracing.hpp). A geography is then projected onto a plane, so that
// the same planar checks serve both types: overlap.hpp for all edges, and GEOS for polygons.
namespace sqlxml::clr {

bool is_valid_shape(const ShapeTree& shapes);

/// For a geography only. An invalid polygon has no defined interior, so then only its points count.
bool exceeds_hemisphere(const ShapeTree& shapes, bool is_valid);

}  // namespace sqlxml::clr
