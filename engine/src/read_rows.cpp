#include <map>
#include <set>

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "engine/src/document_input.hpp"
#include "mapping/internal/document_reader.hpp"
#include "mapping/internal/layout.hpp"
#include "mapping/internal/tables.hpp"
#include "sqlxml/engine/import.hpp"

namespace sqlxml {
namespace {

using ElementPath = std::vector<std::string>;

/// The elements that a mapping's documents have above their rows.
class ExpectedElements {
 public:
  explicit ExpectedElements(const XsdMapping& mapping) {
    const MappedObject& object = mapping.object;
    if (object.scope != Scope::table)
      tables_[{object.scope == Scope::catalog ? object.catalog : object.schema}];
    for (const Table& table : object.tables) {
      ElementPath path;
      if (object.scope == Scope::catalog) path.push_back(object.catalog);
      if (object.scope != Scope::table) path.push_back(table.name.schema);
      if (!path.empty()) tables_[path];
      path.push_back(identifier_of_element(table_element_name(table, mapping.options)));
      tables_[path] = &table;
      if (!mapping.options.forest) missing_.insert(&table);
    }
  }

  const Table* find(std::span<const std::string> path) {
    if (const auto found = tables_.find({path.begin(), path.end()}); found != tables_.end()) {
      missing_.erase(found->second);
      return found->second;
    }
    std::vector<std::string> siblings;
    for (const auto& entry : tables_) {
      if (entry.first.size() == path.size()) siblings.push_back(entry.first.back());
    }
    throw Error(fmt::format("the element {} is not in the XSD{}", quote_name(path.back()),
                            did_you_mean(path.back(), siblings)),
                sqlstate::invalid_xml_document);
  }

  void check_none_is_missing(const Position& end) const {
    if (missing_.empty()) return;
    throw Error("the document has no element for the table " + quote_name(table_label(**missing_.begin())),
                sqlstate::invalid_xml_document, end);
  }

 private:
  std::map<ElementPath, const Table*> tables_;
  std::set<const Table*> missing_;
};

}  // namespace

void read_rows(ByteSource& document, const XsdMapping& mapping,
               const std::function<void(const Table&, const RowBatch&)>& on_rows,
               const InputOptions& options) {
  ExpectedElements expected(mapping);
  DocumentInput input(document, options);
  // The forest of a table without rows is no bytes at all.
  if (mapping.object.scope == Scope::table && mapping.options.forest && input.bytes().peek(1).empty()) return;
  const std::unique_ptr<XmlReader> reader = input.make_reader();
  read_mapped_document(*reader,
                       {mapping.object.scope, mapping.options,
                        [&](std::span<const std::string> path) { return expected.find(path); }},
                       on_rows);
  expected.check_none_is_missing({.file = document.name()});
}

}  // namespace sqlxml
