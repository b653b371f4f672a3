#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "sources/document/src/outline.hpp"

namespace sqlxml::document {

/// Whether rows are named like `row`, and are all that their parent has, so that its name says more.
bool takes_parents_name(const OutlineElement& rows);

/// The names that an element's table may be called by, from the root down. `is_parent_repeated` says whether
/// the parent's name belongs to rows already.
std::vector<std::string> name_path(const OutlineElement& element, bool is_parent_repeated);

/// The table's name from the last `step_count` names of such a path.
std::string table_name(std::span<const std::string> path, std::size_t step_count);

struct NameRequest {
  const OutlineElement* element;
  std::vector<std::string> path;
  std::string* name;  ///< If it is not empty, that is the name of an existing table, which is kept.
};

/// Gives each table the shortest name that tells it from the others. `is_taken` says whether an unrelated
/// table has a name.
void name_tables(std::span<const NameRequest> requests,
                 const std::function<bool(const std::string&)>& is_taken);

}  // namespace sqlxml::document
