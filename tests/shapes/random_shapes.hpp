#pragma once

#include <set>

#include "sqlxml/engine/export.hpp"
#include "tests/shapes/random_tables.hpp"

namespace sqlxml::test {

struct ShapedExport {
  ExportOptions options;
  std::set<std::size_t> nested;  ///< The tables whose rows go inside their parents.
};

/// Options or a template, by which a document has every value of the tables. Each row's element has the
/// table's marker as an attribute or a child, but a repeat of a row has none.
ShapedExport random_shape(RandomValues& random, const std::vector<RandomTable>& tables);

}  // namespace sqlxml::test
