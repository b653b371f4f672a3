#pragma once

#include <cstdint>

#include "sqlxml/xml/events.hpp"

namespace sqlxml::test {

struct RandomShape {
  int children = 0;                ///< Of the root.
  bool has_cdata_and_pis = false;  ///< Which MC-NBFX lacks.
};

/// A document with namespaces, mixed content and every kind of atom. A seed always gives the same one.
void write_random_document(std::uint64_t seed, const RandomShape& shape, XmlHandler& out);

}  // namespace sqlxml::test
