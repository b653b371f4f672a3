#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "engine/src/document_input.hpp"
#include "mapping/internal/shape.hpp"

namespace sqlxml {

/// Passes a reader of the first mebibyte of `input` to `read`, without consuming it. The reader of a longer
/// document throws at its end.
void read_sample(DocumentInput& input, const InputOptions& options,
                 const std::function<void(XmlReader&)>& read);

/// The shape of a document that has no XSD, and is to be loaded into existing tables.
///
/// The document is read only once, so its tables are not known beforehand. Instead, the first mebibyte shows
/// how deep the element of one table is, and whether that element is a row or holds rows. Every other table
/// is taken to be laid out the same way, and its node is made when the reader meets it.
class InferredShape {
 public:
  /// Takes the SQL identifiers of some elements from the root down, and gives the existing table that the
  /// last of them stands for, or null.
  using TableFinder = std::function<const Table*(std::span<const std::string> path)>;

  /// Looks at the start of `input` without consuming it.
  InferredShape(DocumentInput& input, const InputOptions& options, const TableFinder& find_table);

  /// Whether an existing table fits the elements there, or there are none.
  bool has_found_table() const { return has_found_table_; }

  const std::string& root_name() const { return root_name_; }
  const std::string& root_namespace() const { return root_namespace_; }

  /// Whether the element at the end of `path` stands for a table. One above that is a mere wrapper.
  bool is_table(std::span<const std::string> path) const { return path.size() == table_depth_; }

  ShapeNode node_for_table(std::string_view xml_name, const Table& table) const;

 private:
  std::string root_name_;
  std::string root_namespace_;
  std::size_t table_depth_ = 1;  ///< The root has depth 1.
  bool has_found_table_ = true;
  bool tables_have_wrappers_ = false;
};

}  // namespace sqlxml
