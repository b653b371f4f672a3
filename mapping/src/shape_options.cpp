#include "mapping/internal/shape_options.hpp"

#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/element_names.hpp"
#include "mapping/internal/name_lookup.hpp"
#include "mapping/internal/shape_facts.hpp"
#include "mapping/internal/tables.hpp"
#include "mapping/internal/type_facts.hpp"

namespace sqlxml {
namespace {

/// Where the rows of one table are to go.
struct Nesting {
  const Table* child;
  const Table* parent;
  Join join;
};

std::string key_as_typed(const Nesting& nesting) {
  std::vector<std::string> names = names_of(*nesting.child, nesting.join.columns);
  for (std::string& name : names) name = name_as_typed(name);
  return fmt::format("{}", fmt::join(names, ","));
}

/// Keeps the foreign keys that `wanted` stands for: by their columns, or else by their parent.
void keep_wanted_keys(std::vector<Nesting>& choices, std::string_view wanted, const Table& child,
                      std::span<const Table> tables) {
  const std::vector<NameParts> columns = column_candidates(child);
  ColumnList named;
  for (const std::string_view name : split_outside_quotes(wanted, ',')) {
    const std::vector<std::size_t> found = named_candidates(name, columns);
    named.push_back(found.empty() ? columns.size() : found.front());
  }
  std::vector<Nesting> by_columns;
  std::vector<Nesting> by_parent;
  std::vector<std::string> known;
  std::set<const Table*> parents;
  for (const std::size_t index : named_candidates(wanted, table_candidates(tables)))
    parents.insert(&tables[index]);
  for (const Nesting& choice : choices) {
    if (std::ranges::is_permutation(choice.join.columns, named)) by_columns.push_back(choice);
    if (parents.contains(choice.parent)) by_parent.push_back(choice);
    known.insert(known.end(), {key_as_typed(choice), choice.parent->name.local});
  }
  choices = by_columns.empty() ? by_parent : by_columns;
  if (!choices.empty()) return;
  throw Error(fmt::format("it has no foreign key {} to an exported table{}", quote_name(wanted),
                          did_you_mean(wanted, known)),
              sqlstate::syntax_or_access_error, {.table = table_label(child)});
}

Error several_keys(std::span<const Nesting> choices, std::string_view table_text) {
  std::vector<std::string> options;
  for (const Nesting& choice : choices) {
    const auto has_same_columns = [&](const Nesting& other) {
      return other.join.columns == choice.join.columns;
    };
    const bool columns_tell = std::ranges::count_if(choices, has_same_columns) == 1;
    const auto is_namesake = [&](const Nesting& other) {
      return other.parent != choice.parent && other.parent->name.local == choice.parent->name.local;
    };
    const std::string parent = std::ranges::any_of(choices, is_namesake)
                                   ? qualified_as_typed(choice.parent->name)
                                   : name_as_typed(choice.parent->name.local);
    const std::string key = columns_tell ? key_as_typed(choice) : parent;
    options.push_back(fmt::format("--nest '{}:{}' (into {})", table_text, key, quote_name(parent)));
  }
  return Error(fmt::format("several foreign keys could nest its rows; choose {}", fmt::join(options, " or ")),
               sqlstate::syntax_or_access_error, {.table = table_label(*choices.front().child)});
}

Nesting read_request(std::string_view request, std::span<const Table> tables,
                     std::span<const std::string> search_path) {
  // A table's own name may have a colon.
  const bool is_whole_name = !named_candidates(request, table_candidates(tables)).empty();
  const std::vector<std::string_view> parts = split_outside_quotes(request, ':');
  const std::string_view table_text = is_whole_name || parts.size() != 2 ? request : parts[0];
  const Table& child = tables[resolve_table(table_text, tables, search_path, "exported table")];

  std::vector<Nesting> choices;
  for (const Table& parent : tables) {
    for (const Join& join : joins_by_foreign_key(child, parent)) choices.push_back({&child, &parent, join});
  }
  if (choices.empty()) {
    throw Error(
        "it has no foreign key to an exported table, so --nest has no place for its rows; a template can "
        "join any columns with sql:join",
        sqlstate::syntax_or_access_error, {.table = table_label(child)});
  }
  if (table_text != request) keep_wanted_keys(choices, parts[1], child, tables);
  if (choices.size() > 1) throw several_keys(choices, table_text);
  return choices.front();
}

class Nester {
 public:
  Nester(DocumentShape& shape, const MappingOptions& options) : shape_(shape), options_(options) {
    for (const RowsPath& path : rows_paths(shape)) flat_.emplace(&path.table(), path.node());
  }

  void add(const Nesting& nesting) {
    const auto earlier = std::ranges::find(nestings_, nesting.child, &Nesting::child);
    if (earlier == nestings_.end()) {
      nestings_.push_back(nesting);
    } else if (earlier->parent != nesting.parent || earlier->join != nesting.join) {
      throw Error::usage("--nest gives two places for the table " + quote_name(table_label(*nesting.child)));
    }
  }

  void apply() {
    // Like tables in a schema, nested ones come in order of name.
    std::ranges::sort(nestings_, {}, [](const Nesting& nesting) { return nesting.child->name.local; });
    for (const Nesting& nesting : nestings_) refuse_circle(nesting);
    std::vector<ShapeNode*> outermost;
    for_each_rows(shape_, [&](ShapeNode& node, const ShapeNode*) { outermost.push_back(&node); });
    for (ShapeNode* node : outermost) {
      std::get<Rows>(node->role).is_orphans = nesting_of(node->table()) != nullptr;
      add_children(*node);
    }
  }

 private:
  const Nesting* nesting_of(const Table& child) const {
    const auto found = std::ranges::find(nestings_, &child, &Nesting::child);
    return found == nestings_.end() ? nullptr : &*found;
  }

  void refuse_circle(const Nesting& first) const {
    if (first.parent == first.child) return;
    std::string circle = quote_name(table_label(*first.child));
    const Nesting* step = &first;
    for (std::size_t count = 0; step != nullptr && count < nestings_.size(); ++count) {
      circle += " inside " + quote_name(table_label(*step->parent));
      if (step->parent == first.child)
        throw Error("--nest would put " + circle + "; leave one of them out",
                    sqlstate::syntax_or_access_error);
      step = nesting_of(*step->parent);
    }
  }

  void add_children(ShapeNode& rows) const {
    for (const Nesting& nesting : nestings_) {
      if (nesting.parent != &rows.table()) continue;
      ShapeNode child = flat_.at(nesting.child);
      child.name = element_name(nesting.child->name.local, options_);
      Rows& inner = std::get<Rows>(child.role);
      inner.join = nesting.join;
      inner.is_recursive = nesting.child == nesting.parent;
      if (inner.is_recursive) {
        child.children.clear();
        child.attributes.clear();
      } else {
        add_children(child);
      }
      const auto namesake = std::ranges::find(rows.children, child.name, &ShapeNode::name);
      if (namesake != rows.children.end()) {
        throw Error(
            fmt::format("its rows would have two kinds of element named {}; {}rename one in a template",
                        quote_name(child.name),
                        namesake->as<Rows>() == nullptr ? "use --attributes, or " : ""),
            sqlstate::syntax_or_access_error, {.table = table_label(rows.table())});
      }
      rows.children.push_back(std::move(child));
    }
  }

  DocumentShape& shape_;
  const MappingOptions& options_;
  std::map<const Table*, ShapeNode> flat_;  ///< The rows of each table, before anything is nested in them.
  std::vector<Nesting> nestings_;
};

void check_element_name(std::string_view option, const std::string& name) {
  if (is_portable_name(name) && name != "xmlns") return;
  throw Error::usage(fmt::format("{} takes an XML name without a prefix, not {}", option, quote_name(name)));
}

}  // namespace

void exclude_columns(DocumentShape& shape, const std::set<std::pair<const Table*, std::size_t>>& columns) {
  for_each_rows(shape, [&](ShapeNode& node, const ShapeNode*) {
    const auto is_excluded = [&](const ShapeNode& child) {
      return columns.contains({&node.table(), child.column_index()});
    };
    if (std::erase_if(node.children, is_excluded) == 0 || !node.children.empty()) return;
    throw Error("all its columns are excluded; use --exclude-table", sqlstate::syntax_or_access_error,
                {.table = table_label(node.table())});
  });
}

void make_attributes(DocumentShape& shape) {
  shape.is_standard = false;
  for_each_rows(shape, [](ShapeNode& node, const ShapeNode*) {
    // A column without an XML name stays an element, so that the error about it is the usual one.
    const auto can_move = [&](const ShapeNode& child) {
      return !child.name.empty() && !has_markup(column_of(node, child).type);
    };
    for (const ShapeNode& child : node.children) {
      if (can_move(child)) node.attributes.push_back({Name(child.name), *child.as<ColumnValue>()});
    }
    std::erase_if(node.children, can_move);
  });
}

void nest_tables(DocumentShape& shape, std::span<const std::string> requests, std::span<const Table> tables,
                 std::span<const std::string> search_path, const MappingOptions& options) {
  shape.is_standard = false;
  Nester nester(shape, options);
  for (const std::string& request : requests) nester.add(read_request(request, tables, search_path));
  nester.apply();
}

void rename_rows(DocumentShape& shape, const std::string& name) {
  check_element_name("--row", name);
  shape.is_standard = false;
  std::size_t forest_tables = 0;
  for_each_rows(shape, [&](ShapeNode& node, const ShapeNode* outer) {
    if (outer != nullptr) return;
    if (node.stands_for && ++forest_tables > 1)
      throw Error::usage(
          "with --forest, only their names tell the rows of several tables apart; leave out --row");
    node.name = name;
  });
}

void rename_root(DocumentShape& shape, const std::string& name) {
  check_element_name("--root", name);
  shape.is_standard = false;
  if (is_fragment(shape)) {
    ShapeNode root{.name = name, .role = Wrapper{}, .children = std::move(shape.roots)};
    shape.roots = {std::move(root)};
  }
  shape.roots.front().name = name;
}

}  // namespace sqlxml
