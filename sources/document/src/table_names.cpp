#include "sources/document/src/table_names.hpp"

#include <algorithm>
#include <tuple>

#include "base/internal/ascii.hpp"
#include "sources/document/src/names.hpp"

namespace sqlxml::document {
namespace {

struct NameCandidate {
  const NameRequest* request;
  std::size_t step_count = 1;

  bool is_fixed() const { return !request->name->empty(); }
  bool can_grow() const { return !is_fixed() && step_count < request->path.size(); }
  std::string name() const { return is_fixed() ? *request->name : table_name(request->path, step_count); }
};

/// Lengthens the names that clash. The outermost of them keeps its own. Returns whether any changed.
bool qualify_clashes(std::vector<NameCandidate>& candidates,
                     const std::function<bool(const std::string&)>& is_taken) {
  std::map<std::string, std::vector<NameCandidate*>> by_name;
  for (NameCandidate& candidate : candidates) by_name[folded_name(candidate.name())].push_back(&candidate);
  bool has_changed = false;
  for (const auto& entry : by_name) {
    const std::vector<NameCandidate*>& rivals = entry.second;
    for (NameCandidate* candidate : rivals) {
      const std::vector<std::string>& path = candidate->request->path;
      const auto outranks = [&](const NameCandidate* other) {
        return other->request->path != path && other->request->path.size() <= path.size();
      };
      if (!candidate->can_grow() || !(std::ranges::any_of(rivals, outranks) || is_taken(candidate->name())))
        continue;
      ++candidate->step_count;
      has_changed = true;
    }
  }
  return has_changed;
}

}  // namespace

bool takes_parents_name(const OutlineElement& rows) {
  const std::string_view name = rows.edge->name.local_name();
  // An XSD's author has chosen any name but the standard's.
  if (rows.depth == 1 || rows.edge->label ||
      !(rows.declared == nullptr ? is_row_name(name) : equal_ignoring_case(name, "row")))
    return false;
  const bool looks_like_rows = rows.edge->repeats || !rows.has_value() || rows.has_data_attributes();
  return looks_like_rows && std::ranges::none_of(rows.parent->children, [&](const OutlineChild* other) {
           return other->repeats && other->element != nullptr && other->element != &rows;
         });
}

std::vector<std::string> name_path(const OutlineElement& element, bool is_parent_repeated) {
  std::vector<std::string> path;
  for (const OutlineElement* step = element.parent; step->parent != nullptr; step = step->parent) {
    if (!takes_parents_name(*step)) path.insert(path.begin(), step->edge->sql_name());
  }
  const auto takes_this_name = [&](const OutlineChild* child) {
    return child->element != nullptr && child->element->edge == child && takes_parents_name(*child->element);
  };
  const std::string own = element.edge->sql_name();
  if (!element.table_name.empty()) {
    path.push_back(element.table_name);
  } else if (takes_parents_name(element)) {
    if (is_parent_repeated) path.back() += "_" + own;
  } else {
    const bool gives_name_away =
        !element.edge->repeats && std::ranges::any_of(element.children, takes_this_name);
    path.push_back(gives_name_away ? own + "_info" : own);
  }
  return path;
}

std::string table_name(std::span<const std::string> path, std::size_t step_count) {
  const std::string name = joined_name(path.last(step_count));
  return to_upper(name).starts_with("SQLITE_") ? "_" + name : name;  // SQLite reserves these.
}

void name_tables(std::span<const NameRequest> requests,
                 const std::function<bool(const std::string&)>& is_taken) {
  std::vector<NameCandidate> candidates;
  for (const NameRequest& request : requests) candidates.push_back({&request});
  while (qualify_clashes(candidates, is_taken)) continue;

  std::ranges::stable_sort(candidates, {}, [](const NameCandidate& candidate) {
    const NameRequest& request = *candidate.request;
    return std::tuple(!candidate.is_fixed(), request.path.size(), request.path,
                      request.element->edge->name.namespace_uri());
  });
  std::vector<std::string*> names;
  names.reserve(candidates.size());
  for (const NameCandidate& candidate : candidates)
    names.push_back(&(*candidate.request->name = candidate.name()));
  NamePool().claim_all(names);
}

}  // namespace sqlxml::document
