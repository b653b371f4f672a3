#pragma once

#include <span>
#include <string>

#include "mapping/internal/document_reader.hpp"
#include "mapping/src/value_assembler.hpp"

namespace sqlxml {

/// Turns the events of one table's rows into a batch, where each child of a row is a column.
class RowAssembler {
 public:
  /// `rows` is needed only during the call. Its table and `options` must outlive this.
  RowAssembler(const ShapeNode& rows, const ReadOptions& options)
      : table_(rows.table()),
        batch_(table_.columns.size()),
        context_{options.mapping, options.read_foreign_value, batch_},
        row_(rows, context_) {}

  const Table& table() const { return table_; }
  RowBatch& batch() { return batch_; }
  bool is_in_row() const { return values_.depth() > 0; }

  /// The column for an error's position. It is empty between columns.
  std::string column_name() const { return row_.current_name(); }

  XmlHandler* markup() const { return values_.markup(); }

  void start_element(const Name& name, std::span<const Attribute> attributes) {
    if (is_in_row()) {
      values_.start_element(name, attributes);
    } else {
      values_.open(row_, attributes, /*is_nil=*/false);
    }
  }

  void value(const Atom& atom) { values_.value(atom); }
  void end_element() { values_.end_element(); }

  /// Only for an element inside a row.
  void leaf(const Name& name, const Atom& atom) {
    if (values_.depth() == 1) return row_.read_leaf_child(name, atom);
    start_element(name, {});
    value(atom);
    end_element();
  }

 private:
  const Table& table_;
  RowBatch batch_;
  ReadContext context_;
  FieldsReader row_;
  ValueAssembler values_;
};

}  // namespace sqlxml
