#pragma once

#include <set>
#include <string>

#include "engine/src/selection.hpp"
#include "engine/src/table_reader.hpp"
#include "sqlxml/engine/export.hpp"

namespace sqlxml {

/// What an export settles before its first row: the tables, their types and keys, and the shape.
class ExportPlan {
 public:
  /// A template sets the target namespace in `options`. All warnings about the tables are given here.
  ExportPlan(Source& source, ExportOptions& options);
  ExportPlan(const ExportPlan&) = delete;
  ExportPlan& operator=(const ExportPlan&) = delete;
  ~ExportPlan() = default;

  /// Its tables have only the columns that the shape uses.
  const MappedObject& object() const { return object_; }
  const WholeTables& whole_tables() const { return whole_tables_; }

  /// Throws if some names would make a broken document or XSD.
  const DocumentShape& writable_shape() const;

  /// The shortest name by which a template can find one of the tables in the source.
  std::string name_in_template(const Table& table) const;

 private:
  std::span<Table> stored_tables();
  void build_shape(Source& source, const ParsedTemplate* parsed, const ExportOptions& options);
  void shape_by_options(const ExportOptions& options);
  void shape_by_template(const ParsedTemplate& parsed, const ExportOptions& options);
  void warn_of_excluded_parents(Source& source);
  void narrow();
  void check_keys(const TableReader& reader, const ExportOptions& options);

  SelectedTables selected_;
  MappedObject object_;
  WholeTables whole_tables_;
  DocumentShape shape_;
  bool is_from_template_ = false;
};

/// Adds the keys that the source declares, whether or not they hold for the rows.
void add_declared_keys(Source& source, std::span<Table> tables);

}  // namespace sqlxml
