#include "sources/document/src/declared_keys.hpp"

#include <algorithm>
#include <set>

#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"

namespace sqlxml::document {
namespace {

using ElementSet = std::set<const OutlineElement*>;

/// An index of Access has the column's own name, where an XPath has the escaped one.
bool step_matches(std::string_view step, const Name& name) {
  return step == "*" || step == name.local_name() || step == sql_name_of(name.local_name());
}

ElementSet children_named(const ElementSet& parents, std::string_view step) {
  ElementSet found;
  for (const OutlineElement* parent : parents) {
    for (const OutlineChild* child : parent->children) {
      if (child->element != nullptr && step_matches(step, child->name)) found.insert(child->element);
    }
  }
  return found;
}

ElementSet select_elements(const OutlineElement& start, const DeclaredPath& path, std::size_t step_count) {
  ElementSet found{&start};
  for (std::size_t size = 0; path.starts_at_any_depth && size < found.size();) {
    size = found.size();
    found.merge(children_named(found, "*"));
  }
  for (const std::string& step : std::span(path.steps).first(step_count)) found = children_named(found, step);
  return found;
}

/// Returns null unless the path selects exactly one value. The notes of producers do not say whether that is
/// an attribute, so an attribute may stand for an element.
const ValueProfile* select_field(const OutlineElement& row, const DeclaredPath& path) {
  const ElementSet elements =
      path.ends_in_attribute ? ElementSet() : select_elements(row, path, path.steps.size());
  if (!elements.empty() || path.steps.empty())
    return elements.size() == 1 ? &(*elements.begin())->text : nullptr;
  std::vector<const ValueProfile*> found;
  for (const OutlineElement* owner : select_elements(row, path, path.steps.size() - 1)) {
    for (const OutlineAttribute* attribute : owner->attributes) {
      if (step_matches(path.steps.back(), attribute->name)) found.push_back(&attribute->values);
    }
  }
  return found.size() == 1 ? found.front() : nullptr;
}

ElementSet select_rows(const OutlineElement& scope, const DeclaredKey& key) {
  ElementSet selected;
  for (const DeclaredPath& path : key.selector)
    selected.merge(select_elements(scope, path, path.steps.size()));
  return selected;
}

/// Returns null unless the selector has all occurrences of one element.
const OutlineElement* whole_table(const Outline& outline, const ElementSet& selected,
                                  const DeclaredKey& key) {
  if (selected.size() != 1) return nullptr;
  const OutlineElement* table = *selected.begin();
  const DeclaredPath& path = key.selector.front();
  const bool has_any_depth = path.starts_at_any_depth && path.steps.size() == 1;
  for (const OutlineElement& parent : outline.elements()) {
    for (const OutlineChild* edge : parent.children) {
      if (edge->element != table || edge == table->edge) continue;
      if (!has_any_depth || !step_matches(path.steps.front(), edge->name)) return nullptr;
    }
  }
  return table;
}

bool occurs_once(const OutlineElement& element) {
  return element.parent == nullptr || (!element.edge->repeats && occurs_once(*element.parent));
}

class KeyResolver {
 public:
  KeyResolver(Outline& outline, const DiagnosticHandler& on_warning)
      : outline_(outline), on_warning_(on_warning) {}

  void add_keys_of(const OutlineElement& element) {
    for (const DeclaredKey& index : element.declared->indexes) add(index, &element);
    if (!occurs_once(element)) return;
    for (const bool is_foreign : {false, true}) {
      for (const DeclaredKey* key : element.declared->keys) {
        const ElementSet rows =
            (key->referred != nullptr) == is_foreign ? select_rows(element, *key) : ElementSet();
        if (!rows.empty()) add(*key, whole_table(outline_, rows, *key));
      }
    }
  }

 private:
  void add(const DeclaredKey& declared, const OutlineElement* table) {
    OutlineKey key{declared.name,      table, {}, resolved_[declared.referred], declared.is_primary,
                   declared.is_nesting};
    for (const DeclaredPath& field : declared.fields)
      key.columns.push_back(table == nullptr ? nullptr : select_field(*table, field));
    const bool lacks_parent = declared.referred != nullptr &&
                              (key.referred == nullptr || key.referred->columns.size() != key.columns.size());
    if (lacks_parent || key.columns.empty() || has_item(key.columns, nullptr)) {
      // A DataSet's hidden columns only express its nesting, which the made-up keys do as well.
      if (table == nullptr || table->part != Part::data_set_row)
        warn(on_warning_, left_out_key_warning(declared.name));
      return;
    }
    resolved_[&declared] = &outline_.keys.emplace_back(std::move(key));
  }

  Outline& outline_;
  const DiagnosticHandler& on_warning_;
  std::map<const DeclaredKey*, const OutlineKey*> resolved_;
};

}  // namespace

void add_declared_keys(Outline& outline, const DiagnosticHandler& on_warning) {
  KeyResolver resolver(outline, on_warning);
  for (const OutlineElement& element : outline.elements()) {
    if (element.declared != nullptr) resolver.add_keys_of(element);
  }
}

Diagnostic left_out_key_warning(std::string_view name) {
  return {quote_name(name) + " is not a key over columns of a table, so it is left out",
          std::string(sqlstate::warning)};
}

}  // namespace sqlxml::document
