#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "mapping/internal/document_reader.hpp"
#include "mapping/src/element_reader.hpp"

namespace sqlxml {

/// Turns the events of one table's rows into a batch. It keeps a stack with the ElementReader of each open
/// element, passes every event to the innermost, and hands a finished element's value to its parent.
class RowAssembler {
 public:
  /// `rows` is needed only during the call. Its table and `options` must outlive this.
  RowAssembler(const ShapeNode& rows, const ReadOptions& options);

  const Table& table() const { return table_; }
  RowBatch& batch() { return batch_; }
  bool is_in_row() const { return !open_.empty(); }

  /// The column for an error's position. It is empty between columns.
  std::string column_name() const { return row_.current_name(); }

  /// Inside the value of an XML column, where comments, CDATA and processing instructions go. Otherwise null.
  XmlHandler* markup() const { return markup_; }

  void start_element(const Name& name, std::span<const Attribute> attributes);
  void value(const Atom& atom);
  void end_element();
  /// Only for an element inside a row.
  void leaf(const Name& name, const Atom& atom);

 private:
  const Table& table_;
  RowBatch batch_;
  ReadContext context_;
  FieldsReader row_;
  std::vector<ElementReader*> open_;
  bool is_nil_ = false;  ///< Whether the innermost open element has xsi:nil="true".
  XmlHandler* markup_ = nullptr;
  std::size_t markup_depth_ = 0;  ///< How many elements are open inside an XML value.
};

}  // namespace sqlxml
