#include "sources/document/src/table_choice.hpp"

#include <algorithm>

#include "base/internal/lists.hpp"
#include "sources/document/src/child_order.hpp"
#include "sources/document/src/habits.hpp"
#include "sources/document/src/names.hpp"
#include "sources/document/src/table_names.hpp"

namespace sqlxml::document {
namespace {

bool refers_to(const Table& child, const Table& parent) {
  return std::ranges::any_of(child.foreign_keys, [&](const ForeignKey& key) {
    return folded_name(key.parent.local) == folded_name(parent.name.local);
  });
}

/// The paths of the columns for an element's text, attributes and children. `steps` lead to it from its row.
std::vector<std::vector<std::string>> column_paths(const OutlineElement& element,
                                                   std::span<const std::string> steps) {
  std::vector<std::vector<std::string>> paths;
  const auto add = [&](const std::string& last) {
    paths.emplace_back(steps.begin(), steps.end()).push_back(last);
  };
  if (element.has_value() && steps.empty()) add(element.edge->sql_name());
  if (element.has_value() && !steps.empty()) paths.emplace_back(steps.begin(), steps.end());
  for (const OutlineAttribute* attribute : element.attributes) {
    if (attribute->role == OutlineAttribute::Role::data) add(sql_name_of(attribute->name.local_name()));
  }
  for (const OutlineChild* child : element.children) add(child->sql_name());
  return paths;
}

/// Whether a table looks like one that was made of this element.
bool has_rows_like(const Table& table, const OutlineElement& element) {
  const auto is_column = [&](std::span<const std::string> path) {
    return find_existing_column(&table, joined_name(path)) != nullptr;
  };
  return find_existing_column(&table, number_column) != nullptr ||
         std::ranges::any_of(column_paths(element, {}), is_column);
}

bool holds_database_tables(const OutlineElement& element) {
  return std::ranges::any_of(element.children, [](const OutlineChild* child) {
    const OutlineElement* inner = child->element;
    return inner != nullptr && inner->edge == child &&
           (inner->is_database_table || holds_database_tables(*inner));
  });
}

}  // namespace

bool has_own_values(const OutlineElement& element) {
  return element.has_data_attributes() || element.has_text || element.is_markup || element.has_wildcard ||
         element.has_spaces || element.text.is_declared() || element.nil_count > 0;
}

TableChoice::TableChoice(const Outline& outline, const LayoutOptions& options) : options_(options) {
  count_edges(outline.top());
  std::vector<std::string> steps;
  if (options.find_existing && !options.only_table) {
    const LayoutOptions from_scratch;
    const TableChoice unaided(outline, from_scratch);
    for (const ChosenTable& table : unaided.tables()) {
      unaided_names_[table.element] = table.name;
      unaided_owners_[table.name] = table.element;
    }
    follow_existing(outline.top(), nullptr, steps);
  }
  // The tables of a database get no parent that they did not have.
  if (!holds_database_tables(outline.top())) {
    for (const OutlineChild* root : data_children(outline.top())) choose_holder(*root);
  }
  add_tables(outline.top(), nullptr, steps);
  give_names();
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
  // Several messages in one capture are like several documents.
  if (element.depth == 1 && !element.is_database_table && holds_database_tables(element)) return false;
  if (edge.repeats || element.is_table || edge_counts_.at(&element) > 1 || holders_.contains(&element) ||
      existing_.contains(&element))
    return true;
  return is_outside_rows && is_row_name(edge.name.local_name()) &&
         (element.has_data_children() || element.has_data_attributes());
}

/// Finds the elements whose tables exist, since one that repeated in earlier documents may not in these.
/// `row` is the nearest element of rows, and `steps` lead from there to `element`.
void TableChoice::follow_existing(const OutlineElement& element, const OutlineElement* row,
                                  std::vector<std::string>& steps) {
  for (const OutlineChild* child : data_children(element)) {
    if (child->element->edge != child) continue;
    steps.push_back(child->sql_name());
    if (const Table* table = existing_table_for(*child, row, steps)) existing_[child->element] = table;
    std::vector<std::string> inner_steps;
    if (is_table(*child, row == nullptr)) {
      follow_existing(*child->element, child->element, inner_steps);
    } else {
      follow_existing(*child->element, row, steps);
    }
    steps.pop_back();
  }
}

/// A name alone could be a coincidence, so the table must also have the right parent.
const Table* TableChoice::existing_table_for(const OutlineChild& edge, const OutlineElement* row,
                                             std::span<const std::string> steps) const {
  const OutlineElement& element = *edge.element;
  const auto found = existing_.find(row);
  const Table* parent = found == existing_.end() ? nullptr : found->second;
  const bool is_rows_anyway = is_table(edge, row == nullptr);
  // A path of one name, or one that is cut short, may be that of another column.
  const auto is_column = [&](std::span<const std::string> path) {
    return (!is_rows_anyway || (steps.size() > 1 && is_joined_whole(path))) &&
           find_existing_column(parent, joined_name(path)) != nullptr;
  };
  if (std::ranges::any_of(column_paths(element, steps), is_column)) return nullptr;
  const auto fits = [&](const Table& table) {
    if (parent != nullptr && refers_to(table, *parent)) return &table != parent;
    if (is_rows_anyway) return row == nullptr || element.is_database_table || table.foreign_keys.empty();
    return row == nullptr && has_rows_like(table, element);
  };
  for (const std::string& name : earlier_names_of(element, is_rows_anyway)) {
    const Table* table = options_.find_existing(name);
    if (table != nullptr && fits(*table)) return table;
  }
  return nullptr;
}

/// The names that earlier documents may have given an element's table, with the most telling first.
std::vector<std::string> TableChoice::earlier_names_of(const OutlineElement& element,
                                                       bool is_rows_anyway) const {
  const std::vector<std::string> path =
      name_path(element, element.parent->edge != nullptr && element.parent->edge->repeats);
  std::vector<std::string> names;
  for (std::size_t count = path.size(); count > 0; --count) {
    std::string name = table_name(path, count);
    // Two paths may end alike, and the outer one then has the shorter name.
    const auto owner = unaided_owners_.find(name);
    if (owner == unaided_owners_.end() || owner->second == &element || (count == 1 && is_rows_anyway))
      names.push_back(std::move(name));
  }
  // Only a number at its end may have told it from another.
  const auto own = unaided_names_.find(&element);
  if (own != unaided_names_.end() && !has_item(names, own->second)) names.insert(names.begin(), own->second);
  return names;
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
  if (table == nullptr) note_interleaving(element);
}

/// Outermost rows have no parent to count their positions, but their order may be all that ties them
/// together.
void TableChoice::note_interleaving(const OutlineElement& element) {
  for (std::vector<const OutlineChild*>& group : ordered_children(element)) {
    std::erase_if(group, [&](const OutlineChild* child) {
      return table_of(*child->element) == nullptr || child->element->is_database_table ||
             child->declared != nullptr;
    });
    for (const OutlineChild* child : group) by_element_.at(child->element)->is_interleaved = group.size() > 1;
  }
}

void TableChoice::give_names() {
  std::vector<NameRequest> requests;
  for (ChosenTable& table : tables_) {
    const OutlineElement& element = *table.element;
    if (const auto found = existing_.find(&element); found != existing_.end())
      table.name = found->second->name.local;
    const bool is_parent_repeated = element.parent->edge != nullptr && element.parent->edge->repeats &&
                                    table_of(*element.parent) != nullptr;
    requests.push_back({&element, name_path(element, is_parent_repeated), &table.name});
  }
  name_tables(requests, [&](const std::string& name) {
    return options_.is_appending && options_.find_existing(name) != nullptr;
  });
  if (options_.only_table && tables_.size() == 1) tables_.front().name = *options_.only_table;
}

}  // namespace sqlxml::document
