#pragma once

#include <optional>
#include <string_view>

#include "mapping/internal/shape_template.hpp"
#include "sources/internal/target.hpp"
#include "sqlxml/engine/import.hpp"

namespace sqlxml {

/// Binds a template to the existing tables of an import's target.
class TemplateTarget {
 public:
  /// Reads the template of `options`, and looks up its tables and their keys as an export would. That takes a
  /// connection of its own, which is closed before the import's transaction starts.
  TemplateTarget(std::string_view location, const ImportOptions& options);

  /// Sets `mapping` to the tables, with the template's columns and the widest types that they can hold. The
  /// result points into `mapping`.
  DocumentShape bind(Target& target, XsdMapping& mapping) const;

 private:
  ParsedTemplate parsed_;
  BinaryEncoding binary_;
  std::vector<Table> tables_;
  std::map<const RowsRequest*, std::size_t> places_;  ///< In `tables_`.
};

}  // namespace sqlxml
