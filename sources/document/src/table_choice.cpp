#include "sources/document/src/table_choice.hpp"

#include <algorithm>
#include <array>

#include "base/internal/ascii.hpp"
#include "sources/document/src/child_order.hpp"
#include "sources/document/src/habits.hpp"
#include "sources/document/src/names.hpp"

namespace sqlxml::document {
namespace {

std::vector<const OutlineChild*> data_children(const OutlineElement& element) {
  std::vector<const OutlineChild*> children;
  for (const std::vector<const OutlineChild*>& group : ordered_children(element))
    children.insert(children.end(), group.begin(), group.end());
  return children;
}

/// A table's name is the last few names of its path.
struct NameCandidate {
  ChosenTable* table;
  std::vector<std::string> path;
  std::size_t step_count = 1;

  std::string name() const { return joined_name(std::span(path).last(step_count)); }
};

/// Lengthens the names that clash. The outermost of them keeps its own. Returns whether any changed.
bool qualify_clashes(std::vector<NameCandidate>& candidates) {
  std::map<std::string, std::vector<NameCandidate*>> by_name;
  for (NameCandidate& candidate : candidates) by_name[folded_name(candidate.name())].push_back(&candidate);
  bool has_changed = false;
  for (const auto& entry : by_name) {
    const std::vector<NameCandidate*>& rivals = entry.second;
    for (NameCandidate* candidate : rivals) {
      const auto outranks = [&](const NameCandidate* other) {
        return other->path != candidate->path && other->path.size() <= candidate->path.size();
      };
      if (candidate->step_count == candidate->path.size() || std::ranges::none_of(rivals, outranks)) continue;
      ++candidate->step_count;
      has_changed = true;
    }
  }
  return has_changed;
}

}  // namespace

bool has_own_values(const OutlineElement& element) {
  return element.has_data_attributes() || element.has_text || element.is_markup || element.has_wildcard ||
         element.has_spaces || element.text.is_declared() || element.nil_count > 0;
}

TableChoice::TableChoice(const Outline& outline, const LayoutOptions& options) : options_(options) {
  count_edges(outline.top());
  // The tables of a database get no parent that they did not have.
  if (std::ranges::none_of(edge_counts_, [](const auto& entry) { return entry.first->is_database_table; })) {
    for (const OutlineChild* root : data_children(outline.top())) choose_holder(*root);
  }
  std::vector<std::string> steps;
  add_tables(outline.top(), nullptr, steps);
  name_tables();
}

const ChosenTable* TableChoice::table_of(const OutlineElement& element) const {
  const auto found = by_element_.find(&element);
  return found == by_element_.end() ? nullptr : found->second;
}

void TableChoice::count_edges(const OutlineElement& element) {
  for (const OutlineChild* child : element.children) {
    if (!element.is_markup && child->element != nullptr && ++edge_counts_[child->element] == 1)
      count_edges(*child->element);
  }
}

bool TableChoice::is_table(const OutlineChild& edge, bool is_outside_rows) const {
  const OutlineElement& element = *edge.element;
  if (edge.repeats || element.is_table || edge_counts_.at(&element) > 1 || holders_.contains(&element))
    return true;
  if (is_appended_to(edge)) return true;
  return is_outside_rows && is_row_name(edge.name.local_name()) &&
         (element.has_data_children() || element.has_data_attributes());
}

/// An element that repeated in earlier documents still goes to its table if it does not in these.
bool TableChoice::is_appended_to(const OutlineChild& edge) const {
  const OutlineChild* above = edge.element->parent->edge;
  if (!options_.find_existing || above == nullptr) return false;
  const std::array steps{above->sql_name(), edge.sql_name()};
  const Table* existing = options_.find_existing(joined_name(steps));
  if (existing == nullptr) existing = options_.find_existing(steps.back());
  if (find_existing_column(existing, position_column) == nullptr) return false;
  // Elsewhere, a plain value may have the same name as the table.
  return edge.element->has_value() == (find_existing_column(existing, steps.back()) != nullptr);
}

/// Whether the element, which is no row, has values outside all rows. With `wants_tables`, rows count too.
bool TableChoice::has_outside(const OutlineElement& element, bool wants_tables) const {
  return has_own_values(element) || std::ranges::any_of(element.children, [&](const OutlineChild* child) {
           if (child->element == nullptr) return false;
           return is_table(*child, true) ? wants_tables : has_outside(*child->element, wants_tables);
         });
}

/// Values outside all rows go into a table with a row for each document. Its element is the innermost one
/// that holds all the data.
void TableChoice::choose_holder(const OutlineChild& root) {
  const OutlineElement* holder = root.element;
  if (is_table(root, true)) return;
  if (!has_outside(*holder, false) && (has_outside(*holder, true) || !holder->has_data_children())) return;
  while (!has_own_values(*holder)) {
    std::vector<const OutlineChild*> filled = data_children(*holder);
    std::erase_if(filled, [&](const OutlineChild* child) {
      return !is_table(*child, true) && !has_outside(*child->element, true);
    });
    if (filled.size() != 1 || filled.front()->element->has_value()) break;
    holder = filled.front()->element;
  }
  holders_.insert(holder);
}

void TableChoice::add_tables(const OutlineElement& element, const ChosenTable* table,
                             std::vector<std::string>& steps) {
  for (const OutlineChild* child : data_children(element)) {
    steps.push_back(child->sql_name());
    if (is_table(*child, table == nullptr || holders_.contains(table->element))) {
      const auto [entry, is_new] = by_element_.try_emplace(child->element);
      if (is_new && tables_.size() == max_tables) throw limit_error("tables", max_tables);
      if (is_new) entry->second = &tables_.emplace_back(ChosenTable{child->element});
      ChosenTable& inner = *entry->second;
      if (table == nullptr) inner.is_outermost = true;
      if (table != nullptr) inner.nestings.push_back({child, table, steps});
      std::vector<std::string> inner_steps;
      if (is_new) add_tables(*child->element, &inner, inner_steps);
    } else {
      add_tables(*child->element, table, steps);
    }
    steps.pop_back();
  }
}

std::vector<std::string> TableChoice::name_path(const OutlineElement& element) const {
  std::vector<std::string> path;
  for (const OutlineElement* step = &element; step->parent != nullptr; step = step->parent) {
    const bool says_nothing =
        step != &element && step->depth > 1 && is_row_name(step->edge->name.local_name());
    if (!says_nothing) path.insert(path.begin(), step->edge->sql_name());
  }
  const auto is_row = [&](const OutlineChild* child) {
    return is_row_name(child->name.local_name()) && child->element != nullptr &&
           table_of(*child->element) != nullptr;
  };
  const OutlineElement& parent = *element.parent;
  if (!element.table_name.empty()) {
    path.back() = element.table_name;
  } else if (holders_.contains(&element) && std::ranges::any_of(element.children, is_row)) {
    path.back() += "_info";
  } else if (is_row(element.edge) && path.size() > 1) {
    const std::string own = path.back();
    path.pop_back();
    if (table_of(parent) != nullptr && !holders_.contains(&parent)) path.back() += "_" + own;
  }
  return path;
}

void TableChoice::name_tables() {
  std::vector<NameCandidate> candidates;
  for (ChosenTable& table : tables_) {
    NameCandidate& candidate = candidates.emplace_back(NameCandidate{&table, name_path(*table.element)});
    // Earlier documents may have had a clash that these lack.
    const bool may_be_qualified = options_.find_existing && candidate.path.size() > 1;
    const Table* existing =
        may_be_qualified ? options_.find_existing(joined_name(std::span(candidate.path).last(2))) : nullptr;
    if (find_existing_column(existing, position_column) != nullptr) candidate.step_count = 2;
  }
  while (qualify_clashes(candidates)) continue;

  std::ranges::stable_sort(candidates, {}, [](const NameCandidate& candidate) {
    return std::tuple(candidate.path.size(), candidate.path,
                      candidate.table->element->edge->name.namespace_uri());
  });
  std::vector<std::string*> names;
  for (const NameCandidate& candidate : candidates) {
    std::string& name = candidate.table->name = candidate.name();
    if (to_upper(name).starts_with("SQLITE_")) name.insert(0, "_");  // SQLite reserves these.
    names.push_back(&name);
  }
  NamePool().claim_all(names);
  if (options_.only_table && tables_.size() == 1) tables_.front().name = *options_.only_table;
}

}  // namespace sqlxml::document
