// Prints a shape as a template.
#include <algorithm>
#include <deque>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "mapping/internal/element_writer.hpp"
#include "mapping/internal/name_lookup.hpp"
#include "mapping/internal/shape_facts.hpp"
#include "mapping/internal/shape_template.hpp"
#include "mapping/internal/text_repair.hpp"
#include "mapping/src/outside_root.hpp"
#include "sqlxml/xml/text.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml {
namespace {

std::string with_braces_doubled(std::string_view text) {
  std::string doubled;
  for (const char c : text) doubled.append(c == '{' || c == '}' ? 2 : 1, c);
  return doubled;
}

/// SQL names with an escape for each character that XML forbids.
std::string printable_names(std::string_view names) {
  std::string escaped(names);
  if (!Text::if_valid(names)) repair_text(escaped, names, InvalidChars::escape);
  return escaped;
}

std::string column_as_typed(const Table& table, ColumnValue column) {
  return printable_names(name_as_typed(table.columns[column.index].name));
}

std::string column_in_braces(const Table& table, ColumnValue column) {
  return "{" + column_as_typed(table, column) + "}";
}

bool declares_prefix(const ShapeNode& node, const std::string& prefix) {
  const auto is_declaration = [&](const ShapeAttribute& a) {
    return a.name.qualified() == "xmlns:" + prefix;
  };
  return std::ranges::any_of(node.attributes, is_declaration) ||
         std::ranges::any_of(node.children,
                             [&](const ShapeNode& child) { return declares_prefix(child, prefix); });
}

class TemplatePrinter {
 public:
  TemplatePrinter(const ShapeNode& root, const MappingOptions& options, const TemplateStyle& style,
                  XmlHandler& out)
      : root_(root), options_(options), style_(style), out_(out) {
    while (declares_prefix(root, prefix_)) prefix_ += '_';
  }

  void print(const ShapeNode& node, const Table* table, std::size_t depth) {
    if (node.loose != LooseContent::none) {
      return out_.leaf(Name(namespaces::shape, prefix_, node.loose == LooseContent::text ? "text" : "any"),
                       Text(column_in_braces(*table, *content_column(node))));
    }
    if (!node.is_element()) return write_constant(node, out_);
    attributes_.clear();
    if (&node == &root_) declare_namespaces();
    if (const Rows* rows = node.as<Rows>()) {
      add_directives(*rows, table);
      table = rows->table;
    }
    if (node.presence.is_optional) add_directive("optional", "true");
    if (node.presence.is_nillable) add_directive("nil", "true");
    if (node.presence.flag) add_directive("if", column_as_typed(*table, *node.presence.flag));
    for (const ShapeAttribute& attribute : node.attributes)
      attributes_.emplace_back(attribute.name, text_of(attribute, table));
    std::vector<Attribute> attributes;
    attributes.reserve(attributes_.size());
    for (const auto& [name, text] : attributes_) attributes.push_back({&name, Text(text)});
    out_.start_element(element_name_of(node, options_), attributes);
    print_content(node, table, depth);
    out_.end_element();
  }

 private:
  void print_content(const ShapeNode& node, const Table* table, std::size_t depth) {
    if (const ColumnValue* column = content_column(node)) out_.value(Text(column_in_braces(*table, *column)));
    const bool has_lines = !node.children.empty() && !has_literal_text(node);
    for (const ShapeNode& child : node.children) {
      if (has_lines) lines_.start_line(out_, depth + 1);
      if (const auto* literal = child.as<Literal>()) {
        out_.value(Text(with_braces_doubled(literal->text)));
      } else {
        print(child, table, depth + 1);
      }
    }
    if (has_lines) lines_.start_line(out_, depth);
  }

  static std::string text_of(const ShapeAttribute& attribute, const Table* table) {
    if (attribute.column() != nullptr) return column_in_braces(*table, *attribute.column());
    const std::string& text = attribute.literal()->text;
    return attribute.name.is_declaration() ? text : with_braces_doubled(text);
  }

  void declare_namespaces() {
    attributes_.emplace_back(Name::declaration_of(prefix_), namespaces::shape);
    if (!root_.namespace_uri && !options_.target_namespace.empty())
      attributes_.emplace_back(Name::declaration_of(""), options_.target_namespace);
  }

  void add_directive(std::string_view name, std::string text) {
    attributes_.emplace_back(Name(namespaces::shape, prefix_, name), std::move(text));
  }

  /// A template must show where a comment ends.
  void add_sql(std::string_view name, const std::string& sql) {
    add_directive(name, contains(sql, "--") ? sql + '\n' : sql);
  }

  void add_directives(const Rows& rows, const Table* outer) {
    const Table& table = *rows.table;
    if (table.kind == TableKind::query && !style_.is_for_import) {
      add_sql("query", table.query);
    } else {
      add_directive("rows", printable_names(style_.name_of(table)));
    }
    if (outer != nullptr) add_directive("join", printable_names(join_text(table, *outer, rows.join)));
    if (rows.is_recursive) add_directive("recursive", "true");
    if (rows.is_orphans) add_directive("orphans", "true");
    if (rows.number) add_directive("number", column_as_typed(table, *rows.number));
    if (rows.position) add_directive("position", column_as_typed(table, *rows.position));
    if (rows.is_interleaved) add_directive("interleaved", "true");
    const bool needs_key = style_.is_for_import || style_.has_keys || table.kind != TableKind::base_table;
    if (needs_key && !rows.key.empty() && !rows.number) {
      std::vector<std::string> names = names_of(table, rows.key);
      for (std::string& name : names) name = name_as_typed(name);
      add_directive("key", printable_names(fmt::format("{}", fmt::join(names, ", "))));
    }
    if (style_.is_for_import) return;
    if (!rows.where.empty()) add_sql("where", rows.where);
    if (!rows.order.empty()) add_sql("order", rows.order);
  }

  const ShapeNode& root_;
  const MappingOptions& options_;
  const TemplateStyle& style_;
  XmlHandler& out_;
  Lines lines_{{.indent = true}};
  std::string prefix_ = "sql";
  std::vector<std::pair<Name, std::string>> attributes_;  ///< Of the element that is being started.
};

}  // namespace

void write_template(const DocumentShape& shape, const MappingOptions& options, const TemplateStyle& style,
                    Sink& sink) {
  const std::unique_ptr<XmlWriter> out = make_text_writer(sink);
  const ShapeNode& root = shape.roots.at(0);
  if (!style.is_for_import) write_before_root(shape, *out);
  TemplatePrinter(root, options, style, *out).print(root, nullptr, 0);
  out->value(Text("\n"));
  if (!style.is_for_import) write_after_root(shape, *out);
  out->finish();
}

}  // namespace sqlxml
