#include "sources/document/src/template_layout.hpp"

#include <algorithm>
#include <deque>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/element_names.hpp"
#include "mapping/internal/name_lookup.hpp"
#include "sources/document/src/habits.hpp"
#include "sources/document/src/table_choice.hpp"

namespace sqlxml::document {
namespace {

Name name_of(const TemplateNode& node) { return element_name_of(node.plain, {}); }

/// One part of a name as a template has it, without any quotes.
std::string unquoted(std::string_view typed) {
  if (typed.size() < 2 || !take(typed, '"')) return std::string(typed);
  typed.remove_suffix(1);
  std::string name;
  for (std::size_t i = 0; i < typed.size(); i += typed[i] == '"' ? 2U : 1U) name += typed[i];
  return name;
}

struct TemplateColumn {
  std::string name;
  ValueProfile values{};
  std::set<const ValueProfile*> merged{};
  std::optional<SqlType> type{};  ///< Set if the values do not decide it.
  bool is_in_document = false;
  const TemplateColumn* equal = nullptr;  ///< The other side of a join, which has its type.
};

struct TemplateTable {
  QualifiedName name;
  std::deque<TemplateColumn> columns{};
  std::vector<std::string> key{};

  TemplateColumn& column(std::string_view typed) {
    const std::string wanted = unquoted(trim(typed));
    const auto found = std::ranges::find_if(
        columns, [&](const TemplateColumn& own) { return equal_ignoring_case(own.name, wanted); });
    if (found != columns.end()) return *found;
    if (columns.size() == max_columns) throw limit_error("columns in a table", max_columns);
    return columns.emplace_back(TemplateColumn{wanted});
  }
};

struct TemplateJoin {
  TemplateTable* inner;
  TemplateTable* outer;
  std::vector<TemplateColumn*> columns{};
  std::vector<TemplateColumn*> outer_columns{};
};

class TemplateTables {
 public:
  TemplateTables(const ParsedTemplate& source, const Outline& outline, const LayoutOptions& options)
      : outline_(outline), options_(options) {
    add_columns(source.root);
    for (TemplateJoin& join : joins_) complete(join);
    for (TemplateTable& table : tables_) check_key(table);
    match(source.root, outline.top(), nullptr);
  }

  Layout layout(const ParsedTemplate& source) const {
    Layout result;
    std::vector<Table>& tables = result.object.tables;
    tables.reserve(tables_.size());
    std::map<const TemplateTable*, Table*> made;
    Notations notations;
    for (const TemplateTable& table : tables_) made[&table] = &add_table(table, tables, notations);
    for (const TemplateJoin& join : joins_) add_foreign_key(join, *made.at(join.inner));
    result.shape = bind_template(source, [&](const RowsRequest& request) -> const Table& {
      return *made.at(requested_.at(&request));
    });
    result.habits = habits_of(outline_, std::move(notations));
    return result;
  }

 private:
  TemplateTable& table_for(const RowsRequest& request) {
    const std::string typed = request.table.value_or(name_as_typed(table_name_for_query(request.element)));
    const std::vector<std::string_view> parts = split_outside_quotes(typed, '.');
    const QualifiedName name{
        {}, parts.size() > 1 ? unquoted(parts[parts.size() - 2]) : options_.schema, unquoted(parts.back())};
    const auto found = std::ranges::find(tables_, name, &TemplateTable::name);
    return found != tables_.end() ? *found : tables_.emplace_back(TemplateTable{name});
  }

  void add_columns(const TemplateNode& node) {
    const std::size_t outer_count = open_.size();
    if (node.rows) open_rows(node);
    if (!open_.empty()) {
      TemplateTable& table = *open_.back().second;
      if (node.flag_column) table.column(*node.flag_column).type = BooleanType{};
      if (node.column) table.column(*node.column).is_in_document = true;
      if (node.column && node.plain.loose == LooseContent::elements)
        table.column(*node.column).type = XmlType{};
      for (const auto& [name, value] : node.attributes) {
        if (value.is_column) table.column(value.text).is_in_document = true;
      }
    }
    for (const TemplateNode& child : node.children) add_columns(child);
    open_.resize(outer_count);
  }

  void open_rows(const TemplateNode& node) {
    const RowsRequest& request = *node.rows;
    TemplateTable& table = *(requested_[&request] = &table_for(request));
    if (request.number_column) {
      table.column(*request.number_column).type = IntegerType{.bits = 64};
      table.key = {table.column(*request.number_column).name};
    }
    if (request.key && table.key.empty()) {
      for (const std::string_view name : split_outside_quotes(*request.key, ','))
        table.key.push_back(table.column(name).name);
    }
    if (!open_.empty()) add_join(request, table, *open_.back().second);
    if (request.position_column) table.column(*request.position_column).type = IntegerType{.bits = 64};
    for (const auto& [content, own] : open_) {
      if (request.is_recursive && own == &table) contents_[&node] = content;
    }
    open_.emplace_back(&node, &table);
  }

  void add_join(const RowsRequest& request, TemplateTable& inner, TemplateTable& outer) {
    if (request.join && request.join->empty()) return;
    TemplateJoin& join = joins_.emplace_back(TemplateJoin{&inner, &outer});
    for (const std::string_view pair :
         request.join ? split_outside_quotes(*request.join, ',') : std::vector<std::string_view>()) {
      const std::vector<std::string_view> sides = split_outside_quotes(pair, '=');
      join.columns.push_back(&inner.column(sides.front()));
      join.outer_columns.push_back(&outer.column(sides.back()));
    }
  }

  /// A nesting without sql:join gets a foreign key to the outer rows, which are numbered if they have no key.
  static void complete(TemplateJoin& join) {
    TemplateTable& outer = *join.outer;
    if (join.columns.empty()) {
      if (outer.key.empty()) outer.key = {outer.column(number_column).name};
      for (const std::string& key : outer.key) {
        const std::string parent = join.inner == &outer ? "parent" : outer.name.local;
        join.outer_columns.push_back(&outer.column(name_as_typed(key)));
        join.columns.push_back(&join.inner->column(
            name_as_typed(fmt::format("{}{}{}", parent, key.starts_with('_') ? "" : "_", key))));
      }
    }
    for (std::size_t i = 0; i < join.columns.size(); ++i) {
      TemplateColumn& column = *join.columns[i];
      TemplateColumn& outer_column = *join.outer_columns[i];
      if (!column.is_in_document) {
        column.equal = &outer_column;
      } else if (!outer_column.is_in_document) {
        outer_column.equal = &column;
      }
    }
  }

  void check_key(TemplateTable& table) const {
    for (const std::string& name : table.key) {
      const TemplateColumn& column = table.column(name_as_typed(name));
      const auto has_it = [&](const TemplateJoin& join) {
        return has_item(join.columns, &column) || has_item(join.outer_columns, &column);
      };
      if (column.is_in_document || column.type || std::ranges::any_of(joins_, has_it)) continue;
      throw Error("sql:key names this column, but the template has no value for it",
                  sqlstate::syntax_or_access_error, {.table = table.name.local, .column_name = name});
    }
  }

  /// Follows a node of the template to the children of `parent` that it stands for.
  void match(const TemplateNode& node, const OutlineElement& parent, TemplateTable* table) {
    if (node.plain.loose == LooseContent::text && node.column && table != nullptr)
      take_values(table->column(*node.column), parent.text);
    if (!node.plain.is_element()) return;
    const auto recursion = contents_.find(&node);
    const TemplateNode& content = recursion == contents_.end() ? node : *recursion->second;
    if (node.rows) table = requested_.at(&*node.rows);
    const Name name = name_of(node);
    for (const OutlineChild* child : parent.children) {
      if (child->element == nullptr || !is_same_name(child->name, name) || !has_label_of(content, *child))
        continue;
      if (matched_.emplace(&content, child->element).second) match_content(content, *child->element, table);
    }
  }

  bool has_label_of(const TemplateNode& node, const OutlineChild& child) const {
    if (!child.label) return true;
    const Name& label = outline_.labels.find(child.name.local_name())->second;
    return std::ranges::none_of(node.attributes, [&](const auto& attribute) {
      return is_same_name(attribute.first, label) && !attribute.second.is_column &&
             attribute.second.text != child.label;
    });
  }

  void match_content(const TemplateNode& node, const OutlineElement& element, TemplateTable* table) {
    for (const TemplateNode& child : node.children) {
      // The outline has not looked into mixed content, so nothing is known of the values there.
      if (element.is_markup) mark_as_unknown(child, table);
      match(child, element, table);
    }
    if (table == nullptr) return;
    if (node.column && element.has_children) table->column(*node.column).type = XmlType{};
    if (node.column) take_values(table->column(*node.column), element.text);
    for (const auto& [name, value] : node.attributes) {
      const OutlineAttribute* attribute = value.is_column ? outline_.find_attribute(element, name) : nullptr;
      if (attribute != nullptr) take_values(table->column(value.text), attribute->values);
    }
  }

  void mark_as_unknown(const TemplateNode& node, TemplateTable* table) {
    if (node.rows) table = requested_.at(&*node.rows);
    for (const TemplateNode& child : node.children) mark_as_unknown(child, table);
    if (table == nullptr) return;
    const auto mark = [&](const std::string& name) {
      std::optional<SqlType>& type = table->column(name).type;
      if (!type) type = CharacterType{StringForm::large};
    };
    if (node.column) mark(*node.column);
    for (const auto& [name, value] : node.attributes) {
      if (value.is_column) mark(value.text);
    }
  }

  static void take_values(TemplateColumn& column, const ValueProfile& values) {
    if (column.merged.insert(&values).second) column.values.merge(values);
  }

  /// A column that is nowhere in the document holds made-up numbers.
  SqlType type_of(const TemplateColumn& column) const {
    const TemplateColumn* decisive = &column;
    for (std::size_t steps = 0; decisive->equal != nullptr && steps <= joins_.size(); ++steps)
      decisive = decisive->equal;
    if (decisive->type) return *decisive->type;
    return decisive->is_in_document ? decisive->values.type(options_.keeps_scale) : IntegerType{.bits = 64};
  }

  Table& add_table(const TemplateTable& source, std::vector<Table>& tables, Notations& notations) const {
    Table& table = tables.emplace_back(Table{source.name});
    if (source.columns.empty()) {
      throw Error("the template has no column of this table, so there is nothing to load",
                  sqlstate::syntax_or_access_error, {.table = source.name.local});
    }
    const Table* existing = options_.is_appending ? options_.find_existing(source.name.local) : nullptr;
    table.columns.reserve(source.columns.size());
    for (const TemplateColumn& own : source.columns) {
      Column& column = table.columns.emplace_back(Column{own.name, type_of(own)});
      if (has_item(source.key, own.name)) column.nullability = Nullability::not_null;
      adopt_existing_type(existing, options_, column, notations[&column] = own.values.notation());
    }
    if (!source.key.empty()) table.unique_keys.push_back({source.key, true});
    return table;
  }

  /// A foreign key is sure to hold only if the import copies its values from the outer row's key.
  static void add_foreign_key(const TemplateJoin& join, Table& table) {
    ForeignKey key{.parent = join.outer->name};
    for (const TemplateColumn* column : join.columns) key.columns.push_back(column->name);
    for (const TemplateColumn* column : join.outer_columns) key.parent_columns.push_back(column->name);
    if (key.parent_columns == join.outer->key &&
        std::ranges::none_of(join.columns, &TemplateColumn::is_in_document) &&
        !has_item(table.foreign_keys, key))
      table.foreign_keys.push_back(std::move(key));
  }

  const Outline& outline_;
  const LayoutOptions& options_;
  std::deque<TemplateTable> tables_;
  std::map<const RowsRequest*, TemplateTable*> requested_;
  std::vector<TemplateJoin> joins_;
  std::vector<std::pair<const TemplateNode*, TemplateTable*>> open_;
  std::map<const TemplateNode*, const TemplateNode*> contents_;  ///< For each recursion, what it repeats.
  std::set<std::pair<const TemplateNode*, const OutlineElement*>> matched_;
};

}  // namespace

void add_template_labels(const TemplateNode& node, Outline& outline) {
  std::map<std::string_view, std::size_t> counts;
  for (const TemplateNode& child : node.children) ++counts[child.plain.name];
  for (const TemplateNode& child : node.children) {
    const auto label = std::ranges::find_if(child.attributes, [](const auto& attribute) {
      return !attribute.second.is_column && attribute.first.namespace_uri().empty();
    });
    if (counts[child.plain.name] > 1 && label != child.attributes.end())
      outline.labels.emplace(child.plain.name, label->first);
    add_template_labels(child, outline);
  }
}

Layout template_layout(const ParsedTemplate& source, const Outline& outline, const LayoutOptions& options) {
  return TemplateTables(source, outline, options).layout(source);
}

}  // namespace sqlxml::document
