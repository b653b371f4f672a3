// Turns a template into a shape, by looking up its columns and its joins.
#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "base/internal/unicode.hpp"
#include "mapping/internal/name_lookup.hpp"
#include "mapping/internal/postgres_names.hpp"
#include "mapping/internal/shape_facts.hpp"
#include "mapping/internal/shape_template.hpp"
#include "mapping/internal/tables.hpp"
#include "mapping/internal/type_facts.hpp"
#include "sqlxml/mapping/identifier.hpp"

namespace sqlxml {
namespace {

Error binding_error(std::string message, Position position = {}) {
  return Error(std::move(message), sqlstate::syntax_or_access_error, std::move(position));
}

/// The name as the database has it. Unless some candidate has it as it is, its escapes are undone, or it is
/// changed as an import into PostgreSQL changes a system column's name or a long one.
std::string stored_name(std::string_view name, std::span<const NameParts> candidates) {
  const bool is_system_column = is_postgres_system_column(name);
  const bool may_differ = contains(name, "_x") || is_system_column || name.size() > max_postgres_name_bytes;
  if (!may_differ || !named_candidates(name, candidates).empty()) return std::string(name);
  std::string changed =
      is_system_column ? std::string(name) + "_" : std::string(utf8_prefix(name, max_postgres_name_bytes));
  return named_candidates(changed, candidates).empty() ? unescape_name(name) : changed;
}

std::size_t bind_column(std::string_view text, const Table& table) {
  const std::vector<NameParts> candidates = column_candidates(table);
  return with_position({.table = table_label(table)},
                       [&] { return resolve_name(stored_name(text, candidates), candidates, "column"); });
}

bool has_column(std::string_view text, const Table& table) {
  return !named_candidates(text, column_candidates(table)).empty();
}

bool has_same_pairs(const Join& a, const Join& b) {
  const auto pairs_of = [](const Join& join) {
    std::set<std::pair<std::size_t, std::size_t>> pairs;
    for (std::size_t i = 0; i < join.columns.size(); ++i)
      pairs.emplace(join.columns[i], join.outer_columns[i]);
    return pairs;
  };
  return pairs_of(a) == pairs_of(b);
}

/// The joins along the foreign keys between two tables, in either direction.
std::vector<Join> declared_joins(const Table& inner, const Table& outer) {
  std::vector<Join> joins = joins_by_foreign_key(inner, outer);
  for (const Join& join : joins_by_foreign_key(outer, inner)) joins.push_back(reversed(join));
  return joins;
}

Join implied_join(const Table& inner, const Table& outer) {
  // A table that refers to itself has its key in both directions. The usual one is from parent to children.
  const std::vector<Join> joins =
      &inner == &outer ? joins_by_foreign_key(inner, outer) : declared_joins(inner, outer);
  if (joins.size() == 1) return joins.front();
  const std::string tables = quote_name(table_label(inner)) + " and " + quote_name(table_label(outer));
  if (joins.empty())
    throw binding_error("no foreign key joins " + tables + R"(; add sql:join="COLUMN = OUTER_COLUMN")");
  std::vector<std::string> choices;
  choices.reserve(joins.size());
  for (const Join& join : joins)
    choices.push_back("sql:join=" + enclose(join_text(inner, outer, join), '\''));
  throw binding_error(
      fmt::format("several foreign keys join {}; add {}", tables, fmt::join(choices, " or ")));
}

Join written_join(std::string_view text, const Rows& inner, const Rows& outer) {
  Join join;
  if (text.empty()) return join;
  for (const std::string_view pair : split_outside_quotes(text, ',')) {
    const std::vector<std::string_view> sides = split_outside_quotes(pair, '=');
    if (sides.size() != 2)
      throw binding_error("sql:join takes COLUMN = OUTER_COLUMN, or several with commas, not " +
                          quote_value(pair));
    if (!has_column(sides[0], *inner.table) && has_column(sides[0], *outer.table) &&
        has_column(sides[1], *inner.table))
      throw binding_error(fmt::format("sql:join has the outer column on the right; did you mean {}?",
                                      quote_value(fmt::format("{} = {}", sides[1], sides[0]))));
    join.columns.push_back(bind_column(sides[0], *inner.table));
    join.outer_columns.push_back(bind_column(sides[1], *outer.table));
  }
  for (const Join& declared : declared_joins(*inner.table, *outer.table)) {
    if (has_same_pairs(declared, join)) return declared;
  }
  join.is_to_parent = identifies_row(inner, join.columns) && !identifies_row(outer, join.outer_columns);
  return join;
}

class TemplateBinder {
 public:
  TemplateBinder(const DocumentShape& shape, const std::function<const Table&(const RowsRequest&)>& table_for)
      : shape_(shape), table_for_(table_for) {}

  ShapeNode bind(const TemplateNode& source) {
    ShapeNode node = source.plain;
    const std::size_t outer_count = open_rows_.size();
    with_position(template_position(shape_, node), [&] { bind_element(source, node); });
    for (const TemplateNode& child : source.children) node.children.push_back(bind(child));
    open_rows_.resize(outer_count);
    return node;
  }

 private:
  void bind_element(const TemplateNode& source, ShapeNode& node) {
    if (source.rows) open_rows_.push_back(&node.role.emplace<Rows>(bind_rows(source)));
    for (const auto& [name, value] : source.attributes)
      node.attributes.push_back(bind_attribute(name, value));
    bind_presence(source, node);
    if (node.loose != LooseContent::none) check_loose_content(source);
    if (!source.column) return;
    const ColumnValue column = column_value(*source.column);
    if (source.rows) {
      std::get<Rows>(node.role).text = column;
    } else {
      node.role = column;
    }
  }

  void bind_presence(const TemplateNode& source, ShapeNode& node) const {
    if (!node.presence.is_optional && !node.presence.is_nillable && !source.flag_column) return;
    if (source.rows || open_rows_.empty())
      throw binding_error("sql:optional, sql:nil and sql:if are for an element inside one that has sql:rows");
    if (source.flag_column) node.presence.flag = column_value(*source.flag_column);
  }

  void check_loose_content(const TemplateNode& source) const {
    if (!source.column) throw binding_error("sql:any and sql:text must have a {column} as their content");
    const ColumnValue column = column_value(*source.column);
    const SqlType& type = open_rows_.back()->table->columns[column.index].type;
    if (source.plain.loose == LooseContent::text ? has_markup(type) : !type.underlying().is<XmlType>()) {
      throw binding_error(
          fmt::format("the column {} is {}, but sql:any needs XML, and sql:text a plain value",
                      quote_name(*source.column), to_sql(type)));
    }
  }

  ColumnValue column_value(const std::string& name) const {
    if (open_rows_.empty())
      throw binding_error(
          fmt::format("{{{}}} is outside any element with sql:rows or sql:query", printable(name)));
    const Table& table = *open_rows_.back()->table;
    const auto has_it = [&](const Rows* rows) { return has_column(name, *rows->table); };
    if (!has_column(name, table) && std::ranges::any_of(open_rows_, has_it)) {
      throw binding_error(
          fmt::format("{{{}}} is a column of outer rows, but must be one of the nearest, those of {}",
                      printable(name), quote_name(table_label(table))));
    }
    return {bind_column(name, table)};
  }

  ShapeAttribute bind_attribute(const Name& name, const TemplateValue& value) const {
    if (!value.is_column && changes_type(name))
      throw binding_error(fmt::format(
          "a template cannot have a constant {}, since the XSD could not allow for it", name.qualified()));
    if (!value.is_column) return {name, Literal{value.text}};
    const ColumnValue column = column_value(value.text);
    const SqlType& type = open_rows_.back()->table->columns[column.index].type;
    if (has_markup(type)) {
      throw binding_error(
          fmt::format("the column {} is {}, which no attribute can hold; put it in an element, or make it "
                      "text with --column-type",
                      quote_name(value.text), to_sql(type)));
    }
    return {name, column};
  }

  Rows bind_rows(const TemplateNode& source) const {
    const RowsRequest& request = *source.rows;
    Rows rows{.table = &table_for_(request),
              .is_recursive = request.is_recursive,
              .is_orphans = request.is_orphans};
    // A query has taken these into its own SQL.
    if (rows.table->kind != TableKind::query) {
      rows.where = request.where;
      rows.order = request.order;
    }
    if (request.key) {
      for (const std::string_view name : split_outside_quotes(*request.key, ','))
        rows.key.push_back(bind_column(name, *rows.table));
    }
    if (request.number_column) rows.number = {bind_column(*request.number_column, *rows.table)};
    if (request.position_column) rows.position = {bind_column(*request.position_column, *rows.table)};
    rows.is_interleaved = request.is_interleaved;
    if (rows.is_interleaved && !rows.position) throw binding_error("sql:interleaved needs sql:position");
    if (rows.is_recursive) check_recursion(source, rows);
    if (open_rows_.empty()) {
      if (request.join) throw binding_error("sql:join needs an enclosing element with sql:rows or sql:query");
      return rows;
    }
    if (rows.is_orphans) throw binding_error("an element with sql:orphans cannot be inside other rows");
    const Rows& outer = *open_rows_.back();
    rows.join =
        request.join ? written_join(*request.join, rows, outer) : implied_join(*rows.table, *outer.table);
    return rows;
  }

  void check_recursion(const TemplateNode& source, const Rows& rows) const {
    if (std::ranges::find(open_rows_, rows.table, &Rows::table) == open_rows_.end())
      throw binding_error("sql:recursive needs an enclosing element with the same sql:rows or sql:query");
    const auto is_data = [](const auto& attribute) { return !attribute.first.is_declaration(); };
    if (std::ranges::any_of(source.attributes, is_data) || !source.children.empty() || source.column) {
      throw binding_error(
          "an element with sql:recursive repeats the attributes and content of the enclosing one, so it has "
          "none of its own");
    }
  }

  const DocumentShape& shape_;
  const std::function<const Table&(const RowsRequest&)>& table_for_;
  std::vector<const Rows*> open_rows_;
};

/// Orphans are defined by the one way in which their table is nested.
void check_orphans(const DocumentShape& shape, const RowsPath& orphans, std::span<const RowsPath> paths) {
  const RowsPath* first = nullptr;
  for (const RowsPath& path : paths) {
    if (&path.table() != &orphans.table() || path.outer() == nullptr) continue;
    if (first == nullptr) first = &path;
    const Rows& outer = path.outer()->rows();
    const Rows& first_outer = first->outer()->rows();
    if (outer.table != first_outer.table || outer.where != first_outer.where ||
        path.rows().join != first->rows().join) {
      throw binding_error(
          fmt::format("sql:orphans is unclear, since lines {} and {} nest the table in different ways",
                      first->node().line, path.node().line),
          template_position(shape, orphans.node()));
    }
  }
  if (first != nullptr) return;
  throw binding_error("sql:orphans needs another element that nests the same table inside other rows",
                      template_position(shape, orphans.node()));
}

}  // namespace

DocumentShape bind_template(const ParsedTemplate& source,
                            const std::function<const Table&(const RowsRequest&)>& table_for) {
  DocumentShape shape = source.outside;
  shape.roots.push_back(TemplateBinder(shape, table_for).bind(source.root));
  const std::vector<RowsPath> paths = rows_paths(shape);
  for (const RowsPath& path : paths) {
    if (path.rows().is_orphans) check_orphans(shape, path, paths);
  }
  choose_keys(shape);
  return shape;
}

DocumentShape shape_from_template(std::string_view text, std::span<const Table> tables) {
  // An XSD has the names in this form, which saves a search among thousands of tables.
  std::map<std::string, const Table*> by_full_name;
  for (const Table& table : tables) by_full_name.emplace(qualified_as_typed(table.name), &table);
  return bind_template(read_template(text), [&](const RowsRequest& request) -> const Table& {
    const std::string name = request.table.value_or(table_name_for_query(request.element));
    const auto known = by_full_name.find(name);
    return known != by_full_name.end() ? *known->second : tables[resolve_template_table(name, tables)];
  });
}

std::size_t resolve_template_table(std::string_view name, std::span<const Table> tables,
                                   std::span<const std::string> search_path, std::string_view what) {
  return resolve_table(stored_name(name, table_candidates(tables)), tables, search_path, what);
}

}  // namespace sqlxml
