#include "tests/shapes/random_shapes.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/lists.hpp"

namespace sqlxml::test {
namespace {

class RandomTemplate {
 public:
  RandomTemplate(RandomValues& random, const std::vector<RandomTable>& tables,
                 const std::set<std::size_t>& nested)
      : random_(random), tables_(tables), nested_(nested) {}

  std::string text() {
    std::vector<std::string> parts;
    for (std::size_t i = 0; i < tables_.size(); ++i)
      parts.push_back(maybe_wrapped(rows(i, nested_.contains(i) ? R"( sql:orphans="true")" : "", false)));
    return fmt::format(R"(<All{} xmlns:o="urn:other" xmlns:sql="urn:sqlxml:shape" v="1">{}</All>)",
                       random_.one_of({"", R"( xmlns="urn:own")"}), shuffled(parts));
  }

 private:
  std::string new_name() { return fmt::format("{}e{}", random_.one_in(8) ? "o:" : "", ++name_count_); }

  std::string maybe_wrapped(const std::string& content) {
    return random_.one_in(3) ? fmt::format("<{0}>{1}</{0}>", new_name(), content) : content;
  }

  std::string shuffled(std::vector<std::string> parts) {
    for (std::size_t i = 1; i < parts.size(); ++i)
      std::swap(parts[i], parts[static_cast<std::size_t>(random_.between(0, static_cast<std::int64_t>(i)))]);
    return fmt::format("{}", fmt::join(parts, "\n"));
  }

  std::string column_element(const std::string& column) {
    switch (random_.between(0, 4)) {
      case 0: return fmt::format(R"(<field name="{0}">{{{0}}}</field>)", column);
      case 1: return fmt::format(R"(<{} value="{{{}}}"/>)", new_name(), column);
      case 2: return fmt::format("<{0}>it is <b>{{{1}}}</b>.</{0}>", new_name(), column);
      default: return maybe_wrapped(fmt::format("<{0}>{{{1}}}</{0}>", new_name(), column));
    }
  }

  /// A second copy of the parent's key and of some other column, which an import must not load twice.
  std::string repeated_parent(const RandomTable& table) {
    const RandomTable& parent = tables_[*table.parent];
    std::vector<std::string> pairs;
    std::string attributes;
    for (std::size_t i = 0; i < parent.key.size(); ++i) {
      const std::string& name = parent.columns[parent.key[i]].name;
      pairs.push_back(name + " = " + table.columns[table.reference[i]].name);
      attributes += fmt::format(R"( {0}="{{{0}}}")", name);
    }
    return fmt::format(R"(<{0} sql:rows="{1}" sql:join="{2}"{3}>{{{4}}}</{0}>)", new_name(), parent.name,
                       fmt::join(pairs, ", "), attributes, parent.columns.back().name);
  }

  std::string rows(std::size_t index, std::string attributes, bool is_inner) {
    const RandomTable& table = tables_[index];
    std::vector<std::string> children;
    attributes += fmt::format(R"( {0}="{{{0}}}")", table.marker());
    for (std::size_t i = 1; i < table.columns.size(); ++i) {
      const RandomColumn& column = table.columns[i];
      // The nesting alone shows an integer of the join, but not the case of a text.
      const bool is_implied =
          is_inner && has_item(table.reference, i) && column.kind == RandomColumn::Kind::integer;
      if (is_implied && random_.one_in(2)) continue;
      if (random_.one_in(3)) {
        attributes += fmt::format(R"( {}="{{{}}}")", new_name(), column.name);
      } else {
        children.push_back(column_element(column.name));
      }
    }
    for (const std::size_t child : nested_) {
      if (tables_[child].parent != index) continue;
      children.push_back(maybe_wrapped(
          child == index
              ? fmt::format(R"(<e{} sql:rows="{}" sql:recursive="true"/>)", ++name_count_, table.name)
              : rows(child, "", true)));
    }
    if (table.parent && !nested_.contains(*table.parent) && random_.one_in(3))
      children.push_back(repeated_parent(table));
    if (random_.one_in(4)) children.emplace_back("<note>{{constant}}</note>");
    if (random_.one_in(4)) attributes += fmt::format(R"( sql:order="{} DESC")", table.marker());
    return fmt::format(R"(<{0} sql:rows="{1}"{2}>{3}</{0}>)", new_name(), table.name, attributes,
                       shuffled(children));
  }

  RandomValues& random_;
  const std::vector<RandomTable>& tables_;
  const std::set<std::size_t>& nested_;
  int name_count_ = 0;
};

}  // namespace

ShapedExport random_shape(RandomValues& random, const std::vector<RandomTable>& tables) {
  ShapedExport shape;
  for (std::size_t i = 0; i < tables.size(); ++i) {
    if (tables[i].parent && !random.one_in(5)) shape.nested.insert(i);
  }
  ExportOptions& options = shape.options;
  options.mapping = {.nulls = random.one_in(3) ? Nulls::nil : Nulls::absent,
                     .keys = random.one_in(2),
                     .indent = random.one_in(3)};
  options.output.format = std::array{Format::xml, Format::binxml, Format::nbfx}.at(
      static_cast<std::size_t>(random.between(0, 2)));
  if (random.one_in(2)) {
    options.shape.from_template = {RandomTemplate(random, tables, shape.nested).text()};
    return shape;
  }
  for (const std::size_t table : shape.nested) options.shape.nest.push_back(tables[table].name);
  options.shape.attributes = random.one_in(2);
  options.mapping.forest = random.one_in(3);
  if (random.one_in(3)) options.mapping.target_namespace = "urn:own";
  if (random.one_in(3)) options.shape.root = "All";
  if (!options.mapping.forest && random.one_in(3)) options.shape.row = "Item";
  return shape;
}

}  // namespace sqlxml::test
