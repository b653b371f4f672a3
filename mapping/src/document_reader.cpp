// The elements above the rows are matched here, with a ShapeCursor. Everything inside a row goes to the
// RowAssembler of its table.
#include "mapping/internal/document_reader.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <memory>
#include <utility>

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/element_names.hpp"
#include "mapping/internal/tables.hpp"
#include "mapping/src/row_assembler.hpp"
#include "mapping/src/shape_cursor.hpp"
#include "xml/internal/white_space.hpp"

namespace sqlxml {
namespace {

class DocumentReader final : public XmlHandler {
 public:
  DocumentReader(const DocumentShape& shape, const ReadOptions& options, const BatchHandler& on_rows)
      : options_(options),
        on_rows_(on_rows),
        cursor_(shape, options.make_missing_node),
        lacks_root_(!is_fragment(shape)) {}

  void read(XmlReader& reader) {
    while (reader.read_some(*this)) {
      if (has_delivery_) deliver();
    }
    if (lacks_root_)
      throw Error("the document has no root element", sqlstate::invalid_xml_document, reader.position());
    end_table();
    deliver();
    if (const Table* table = cursor_.missing_table()) {
      throw Error("the document has no element for the table " + quote_name(table_label(*table)),
                  sqlstate::invalid_xml_document, {.file = reader.position().file});
    }
  }

  void start_element(const Name& name, std::span<const Attribute> attributes) override {
    if (!is_in_row()) {
      const ShapeNode& node = find_node(name);
      if (node.as<Wrapper>() != nullptr) return open_wrapper(node, attributes);
      if (&node != rows_node_) start_table(node);
    }
    in_row([&] { rows_->start_element(name, attributes); });
  }

  void end_element() override {
    if (!is_in_row()) return cursor_.close();
    in_row([&] { rows_->end_element(); });
    if (rows_->is_in_row()) return;
    ++*row_count_;
    if (rows_->batch().is_full()) has_delivery_ = true;
  }

  void value(const Atom& atom) override {
    if (is_in_row()) {
      in_row([&] { rows_->value(atom); });
    } else if (!is_white_space(atom)) {
      throw unexpected_text(to_string(atom));
    }
  }

  void leaf(const Name& name, const Atom& atom) override {
    if (is_in_row()) {
      in_row([&] { rows_->leaf(name, atom); });
    } else {
      XmlHandler::leaf(name, atom);
    }
  }

  void cdata(Text text) override {
    if (markup() != nullptr) {
      markup()->cdata(text);
    } else {
      value(text);
    }
  }

  void comment(Text text) override {
    if (markup() != nullptr) markup()->comment(text);
  }

  void processing_instruction(std::string_view target, Text data) override {
    if (markup() != nullptr) markup()->processing_instruction(target, data);
  }

 private:
  bool is_in_row() const { return rows_ && rows_->is_in_row(); }
  XmlHandler* markup() const { return rows_ ? rows_->markup() : nullptr; }

  /// Runs `action`, and adds the table, the row and the column to its error.
  template <class Action>
  void in_row(const Action& action) {
    try {
      action();
    } catch (Error& error) {
      error.locate({.table = table_label(rows_->table()),
                    .row = *row_count_ + 1,
                    .column_name = rows_->column_name()});
      throw;
    }
  }

  /// The node for an element outside any row.
  const ShapeNode& find_node(const Name& name) {
    lacks_root_ = false;
    check_namespace(name);
    const bool is_next_row =
        rows_node_ != nullptr && cursor_.parent() == rows_parent_ && name.local_name() == rows_node_->name;
    if (is_next_row) return *rows_node_;

    const ShapeCursor::Match match = cursor_.find_child(name.local_name());
    if (match.is_new) end_table();  // The node of the current table may be gone.
    if (match.node == nullptr) refuse(name);
    return *match.node;
  }

  void check_namespace(const Name& name) const {
    const std::string& expected = options_.mapping.target_namespace;
    const bool is_root = cursor_.parent() == nullptr;
    if (is_root ? name.namespace_uri() == expected : is_in_target_namespace(name, options_.mapping)) return;
    throw unexpected_element(name, "it is not in the namespace " + quote_value(expected));
  }

  [[noreturn]] void refuse(const Name& name) {
    if (const Table* table = wrapped_table(cursor_.parent())) {
      const std::string& row_name = cursor_.parent()->children.at(0).name;
      Error error = unexpected_element(name, "a table has only elements named " + quote_name(row_name));
      error.locate({.table = table_label(*table), .row = row_counts_[table] + 1});
      throw std::move(error);
    }
    const std::string identifier = identifier_of_element(name.local_name());
    throw Error(fmt::format("the element {} is not in the XSD{}", quote_name(identifier),
                            did_you_mean(identifier, cursor_.identifiers_at_this_depth())),
                sqlstate::invalid_xml_document);
  }

  void open_wrapper(const ShapeNode& node, std::span<const Attribute> attributes) {
    if (wrapped_table(&node) != nullptr && &node != rows_parent_) end_table();
    cursor_.open(node);
    const auto other = std::ranges::find_if_not(attributes, is_markup_attribute);
    if (other != attributes.end()) throw unexpected_attribute(*other);
  }

  void start_table(const ShapeNode& node) {
    end_table();
    rows_ = std::make_unique<RowAssembler>(node, options_);
    rows_node_ = &node;
    rows_parent_ = cursor_.parent();
    row_count_ = &row_counts_[&rows_->table()];
  }

  /// One call of the reader may pass the ends of several tables, so their last rows wait in a queue.
  void end_table() {
    if (rows_) ended_.push_back(std::move(rows_));
    rows_node_ = nullptr;
    rows_parent_ = nullptr;
    has_delivery_ = true;
  }

  void deliver() {
    while (!ended_.empty()) {
      deliver(*ended_.front());
      ended_.pop_front();
    }
    // A full batch must wait if the reader has gone on into the next row. That row's end brings us here
    // again.
    if (rows_ && !rows_->is_in_row() && rows_->batch().is_full()) deliver(*rows_);
    has_delivery_ = false;
  }

  void deliver(RowAssembler& rows) const {
    if (rows.batch().row_count() > 0) on_rows_(rows.table(), rows.batch());
    rows.batch().clear();
  }

  const ReadOptions& options_;
  const BatchHandler& on_rows_;
  ShapeCursor cursor_;
  bool lacks_root_;

  // The table whose rows are being read, if there is one.
  std::unique_ptr<RowAssembler> rows_;
  const ShapeNode* rows_node_ = nullptr;
  const ShapeNode* rows_parent_ = nullptr;
  std::uint64_t* row_count_ = nullptr;

  std::map<const Table*, std::uint64_t> row_counts_;  ///< The rows of a table need not stand together.
  std::deque<std::unique_ptr<RowAssembler>> ended_;
  bool has_delivery_ = false;
};

}  // namespace

void read_mapped_document(XmlReader& reader, const DocumentShape& shape, const ReadOptions& options,
                          const BatchHandler& on_rows) {
  DocumentReader(shape, options, on_rows).read(reader);
}

}  // namespace sqlxml
