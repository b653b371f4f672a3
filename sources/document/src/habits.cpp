#include "sources/document/src/habits.hpp"

#include <algorithm>

#include "mapping/internal/tables.hpp"
#include "sources/dialects/internal/mysql_types.hpp"
#include "sources/document/src/names.hpp"

namespace sqlxml::document {

void adopt_existing_type(const Table* existing, const LayoutOptions& options, Column& column,
                         Notation& notation) {
  const Column* found = find_existing_column(existing, column.name);
  // An XML value is text to any column, but only the reader for XML takes its elements.
  if (found == nullptr || column.type.is<XmlType>() || found->type.underlying().is<RowType, CollectionType>())
    return;
  // MySQL takes the values of its own dumps as they are, zero dates too.
  if (mysql_declaration_of(column.type)) return;
  if (column.type.is<BinaryType>() && !found->type.underlying().is<BinaryType>()) return;
  if (!column.type.is<BinaryType>() && options.binary == BinaryEncoding::hex)
    notation.binary = Notation::Binary::hex;
  column.type = found->type;
  notation.is_sql = true;
}

const Column* find_existing_column(const Table* existing, std::string_view name) {
  if (existing == nullptr) return nullptr;
  if (const Column* column = find_column(*existing, name)) return column;
  const auto found = std::ranges::find(existing->columns, folded_name(name),
                                       [](const Column& column) { return folded_name(column.name); });
  return found == existing->columns.end() ? nullptr : &*found;
}

DocumentHabits habits_of(const Outline& outline, Notations notations, std::span<const Name> passed_over) {
  std::map<std::string, std::set<std::string, std::less<>>, std::less<>> no_data;  // By namespace.
  const auto add = [&](const Name& name) {
    no_data[std::string(name.namespace_uri())].emplace(name.local_name());
  };
  for (const Name& name : passed_over) add(name);
  for (const OutlineElement& element : outline.elements()) {
    for (const OutlineAttribute* attribute : element.attributes) {
      if (attribute->role == OutlineAttribute::Role::no_data) add(attribute->name);
    }
    for (const OutlineChild* child : element.children) {
      if (child->role == OutlineChild::Role::no_data || child->role == OutlineChild::Role::description)
        add(child->name);
    }
  }
  return {.is_no_data =
              [no_data = std::move(no_data)](const Name& name) {
                const auto names = no_data.find(name.namespace_uri());
                return names != no_data.end() && names->second.contains(name.local_name());
              },
          .is_labelled =
              [labels = outline.labels](const Name& name) { return labels.contains(name.local_name()); },
          .reader_for =
              [notations = std::move(notations)](const Column& column) {
                const auto found = notations.find(&column);
                return found == notations.end() ? nullptr : reader_of(found->second, column.type);
              },
          .rows_need_attributes = outline.rows_need_attributes,
          .has_text_outside_rows = outline.has_text_outside_rows};
}

}  // namespace sqlxml::document
