#pragma once

#include <vector>

#include "clr/src/tracing.hpp"

namespace sqlxml::clr {

/// Wherever a vertex lies on an edge to within rounding, inserts it into that edge as a vertex too.
///
/// On the globe a vertex can lie exactly on an edge, as on a meridian or the equator. Its projection is
/// rounded to one side or the other, and GEOS, which computes exactly, would see rings that cross or stay
/// apart.
void restore_touches(std::vector<Outline>& projected);

}  // namespace sqlxml::clr
