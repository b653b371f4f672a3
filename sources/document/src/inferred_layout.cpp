#include "sources/document/src/inferred_layout.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/shape_facts.hpp"
#include "sources/document/src/child_order.hpp"
#include "sources/document/src/table_plan.hpp"

namespace sqlxml::document {
namespace {

ColumnList indices_of(const PlannedColumns& columns) {
  ColumnList indices;
  for (const PlannedColumn* column : columns) indices.push_back(column->index);
  return indices;
}

std::optional<ColumnValue> value_of(const PlannedColumn* column) {
  return column == nullptr ? std::nullopt : std::optional(ColumnValue{column->index});
}

/// Documents may bind one prefix to several namespaces, but one tag cannot.
void settle_prefixes(ShapeNode& node) {
  std::map<std::string, std::string> uris{{node.prefix, *node.namespace_uri}};
  std::erase_if(node.attributes, [&](const ShapeAttribute& attribute) {
    if (!attribute.name.is_declaration()) return false;
    const std::string prefix(attribute.name.prefix().empty() ? "" : attribute.name.local_name());
    return uris.emplace(prefix, attribute.literal()->text).first->second != attribute.literal()->text;
  });
  for (ShapeAttribute& attribute : node.attributes) {
    const Name& name = attribute.name;
    if (name.is_declaration() || name.prefix().empty()) continue;
    std::string prefix(name.prefix());
    while (uris.emplace(prefix, name.namespace_uri()).first->second != name.namespace_uri()) prefix += '_';
    attribute.name = Name(name.namespace_uri(), prefix, name.local_name());
  }
}

class ShapeBuilder {
 public:
  ShapeBuilder(const TableChoice& choice, const TablePlans& plans, Layout& layout,
               const DiagnosticHandler& on_warning)
      : choice_(choice), plans_(plans), on_warning_(on_warning) {
    layout.object.tables.reserve(choice.tables().size());
    for (const ChosenTable& chosen : choice.tables()) {
      const TablePlan& plan = plans.of(chosen);
      const Table& table = layout.object.tables.emplace_back(plan.table);
      tables_[&chosen] = &table;
      for (std::size_t i = 0; i < table.columns.size(); ++i)
        notations_[&table.columns[i]] = plan.notations[i];
      if (plan.has_unsure_key) layout.unsure_tables.insert(&table);
    }
    layout.has_unchecked_keys = plans.has_declared_foreign_keys() || !layout.unsure_tables.empty();
  }

  std::vector<ShapeNode> children_of(const OutlineElement& element) {
    std::vector<ShapeNode> nodes;
    for (const std::vector<const OutlineChild*>& group : ordered_children(element)) {
      std::vector<ShapeNode> rows;
      for (const OutlineChild* child : group) {
        if (is_left_outside(*child->element)) {
          pass_over(child->name, path_of(*child->element));
          continue;
        }
        ShapeNode node = node_of(element, *child);
        (node.as<Rows>() != nullptr ? rows : nodes).push_back(std::move(node));
      }
      const auto has_position = [](const ShapeNode& node) { return node.rows().position.has_value(); };
      const bool are_interleaved = rows.size() > 1 && std::ranges::all_of(rows, has_position);
      for (ShapeNode& node : rows) {
        std::get<Rows>(node.role).is_interleaved = are_interleaved;
        nodes.push_back(std::move(node));
      }
    }
    return nodes;
  }

  DocumentHabits finish(const Outline& outline) {
    constexpr std::size_t max_listed = 20;
    if (!passed_paths_.empty()) {
      const auto listed = std::span(passed_paths_).first(std::min(max_listed, passed_paths_.size()));
      warn(on_warning_,
           {fmt::format("these are outside the tables, so they are passed over: {}{}",
                        fmt::join(listed, ", "), passed_paths_.size() > max_listed ? ", and more" : ""),
            std::string(sqlstate::warning)});
    }
    return habits_of(outline, std::move(notations_), passed_names_);
  }

 private:
  /// Only round the tables of a database can values be outside all rows.
  bool is_left_outside(const OutlineElement& element) const {
    return open_.empty() && choice_.table_of(element) == nullptr && has_own_values(element) &&
           !element.has_data_children();
  }

  void pass_over(const Name& name, const std::string& path) {
    passed_names_.push_back(name);
    passed_paths_.push_back(printable(path));
  }

  ShapeNode node_of(const OutlineElement& parent, const OutlineChild& edge) {
    // A table that stands in several places is spelt out in each.
    if (++node_count_ > 2 * max_paths) throw limit_error("distinct paths", max_paths);
    const OutlineElement& element = *edge.element;
    ShapeNode node{.name = std::string(edge.name.local_name()),
                   .role = Wrapper{},
                   .namespace_uri = std::string(edge.name.namespace_uri()),
                   .prefix = std::string(edge.name.prefix())};
    const ChosenTable* table = choice_.table_of(element);
    if (table == nullptr) {
      if (!open_.empty()) node.presence = presence_of(parent, edge);
      fill(node, element);
      return node;
    }
    node.role = rows_of(*table, edge);
    if (node.rows().is_recursive) return node;
    open_.push_back(table);
    fill(node, element);
    open_.pop_back();
    return node;
  }

  Presence presence_of(const OutlineElement& parent, const OutlineChild& edge) const {
    const OutlineElement& element = *edge.element;
    if (const PlannedColumn* flag = plans_.flag_of(element)) return {.flag = value_of(flag)};
    const bool is_always = is_always_in(parent, edge);
    if (element.has_value()) return {.is_nillable = is_always && element.nil_count > 0};
    return {.is_optional = !is_always};
  }

  Rows rows_of(const ChosenTable& chosen, const OutlineChild& edge) const {
    const TablePlan& plan = plans_.of(chosen);
    Rows rows{.table = tables_.at(&chosen),
              .key = indices_of(plan.key),
              .is_recursive = has_item(open_, &chosen),
              .number = value_of(plan.number),
              .position = value_of(plan.position)};
    if (!open_.empty()) {
      const PlannedJoin& join = plans_.join_of(edge);
      rows.join = {indices_of(join.columns), indices_of(join.parent_columns), false, true};
    } else if (chosen.nestings.size() == 1 && chosen.nestings.front().parent->nestings.size() <= 1) {
      rows.is_orphans = true;
    } else {
      std::vector<std::string> conditions;
      for (const Nesting& nesting : chosen.nestings)
        conditions.push_back(enclose(plans_.join_of(*nesting.edge).columns.front()->column.name, '"') +
                             " IS NULL");
      rows.where = fmt::format("{}", fmt::join(conditions, " AND "));
    }
    return rows;
  }

  /// Mixed content is expected of a paragraph, but not of a root, nor of one record among many.
  void warn_of_stray_text(const OutlineElement& element) const {
    constexpr std::uint64_t rare = 20;
    const auto has_structure = [](const OutlineChild* child) {
      return child->repeats && child->element != nullptr && !child->element->has_value();
    };
    const bool is_unexpected = element.count == 1 || element.mixed_count * rare <= element.count;
    const bool holds_data = std::ranges::any_of(element.children, has_structure) ||
                            std::ranges::any_of(element.children, [&](const OutlineChild* child) {
                              return child->parent_count > rare * element.mixed_count;
                            });
    if (!element.mixed_at || !(element.depth == 1 || (is_unexpected && holds_data))) return;
    warn(on_warning_,
         {fmt::format("{} has text among its elements, so all that is inside it becomes one XML value",
                      printable(path_of(element))),
          std::string(sqlstate::warning), *element.mixed_at});
  }

  void fill(ShapeNode& node, const OutlineElement& element) {
    for (const OutlineAttribute* attribute : element.attributes) {
      if (const PlannedColumn* column = plans_.column_of(attribute->values)) {
        node.attributes.push_back({attribute->name, *value_of(column), attribute->default_text});
      } else if (attribute->role == OutlineAttribute::Role::constant) {
        node.attributes.push_back({attribute->name, Literal{attribute->constant}});
      } else if (attribute->role == OutlineAttribute::Role::data) {
        pass_over(attribute->name, fmt::format("{}/@{}", path_of(element), attribute->name.qualified()));
      }
    }
    settle_prefixes(node);
    warn_of_stray_text(element);

    const std::optional<ColumnValue> text = value_of(plans_.column_of(element.text));
    if (text && element.has_value()) {
      if (auto* rows = std::get_if<Rows>(&node.role)) {
        rows->text = text;
      } else {
        node.role = *text;
      }
      return;
    }
    node.children = children_of(element);
    if (text)
      node.children.insert(node.children.begin(), {.name = {}, .role = *text, .loose = LooseContent::text});
    if (const std::optional<ColumnValue> others = value_of(plans_.wildcard_of(element)))
      node.children.push_back({.name = {}, .role = *others, .loose = LooseContent::elements});
  }

  const TableChoice& choice_;
  const TablePlans& plans_;
  const DiagnosticHandler& on_warning_;
  std::map<const ChosenTable*, const Table*> tables_;
  Notations notations_;
  std::vector<const ChosenTable*> open_;
  std::size_t node_count_ = 0;
  std::vector<Name> passed_names_;
  std::vector<std::string> passed_paths_;
};

}  // namespace

Layout inferred_layout(const Outline& outline, const LayoutOptions& options,
                       const DiagnosticHandler& on_warning) {
  const TableChoice choice(outline, options);
  const TablePlans plans(outline, choice, options, on_warning);
  Layout layout;
  ShapeBuilder builder(choice, plans, layout, on_warning);
  layout.shape.roots = builder.children_of(outline.top());
  layout.shape.is_standard = false;
  layout.habits = builder.finish(outline);
  return layout;
}

}  // namespace sqlxml::document
