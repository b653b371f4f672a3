#include <memory>
#include <new>

#include <geos_c.h>

#include "clr/src/polygon_validity.hpp"
#include "clr/src/wkb.hpp"
#include "sqlxml/base/error.hpp"

namespace sqlxml::clr {

bool polygons_are_valid(const ShapeTree& polygons) {
  // Each call has a context of its own, so that threads share nothing.
  const std::unique_ptr<GEOSContextHandle_HS, decltype(&GEOS_finish_r)> context(GEOS_init_r(), GEOS_finish_r);
  if (!context) throw std::bad_alloc();

  const std::vector<std::byte> wkb = write_wkb(polygons);
  const auto destroy = [&](GEOSGeometry* owned) { GEOSGeom_destroy_r(context.get(), owned); };
  const std::unique_ptr<GEOSGeometry, decltype(destroy)> shape(
      GEOSGeomFromWKB_buf_r(context.get(), reinterpret_cast<const unsigned char*>(wkb.data()), wkb.size()),
      destroy);

  constexpr char geos_failure = 2;
  const char answer = shape ? GEOSisValid_r(context.get(), shape.get()) : geos_failure;
  if (answer == geos_failure)
    throw Error("GEOS cannot tell whether the shape is valid; set that flag yourself");
  return answer == 1;
}

}  // namespace sqlxml::clr
