#include "mapping/internal/document_reader.hpp"

#include <deque>
#include <map>
#include <utility>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/layout.hpp"
#include "mapping/internal/tables.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml {
namespace {

/// Turns the events of one table's rows into a batch.
class RowAssembler {
 public:
  RowAssembler(const Table& table, const DocumentPlan& plan)
      : table_(table),
        batch_(table.columns.size()),
        context_{plan.options, plan.foreign_spelling, batch_},
        row_(table, context_) {}

  const Table& table() const { return table_; }
  RowBatch& batch() { return batch_; }
  bool is_in_row() const { return !open_.empty(); }
  std::string column_name() const { return row_.current_name(); }

  /// Null outside an XML value.
  XmlHandler* markup() const { return markup_; }

  void start_element(const Name& name, std::span<const Attribute> attributes) {
    if (markup_ != nullptr) {
      ++markup_depth_;
      return markup_->start_element(name, attributes);
    }
    if (is_nil_) throw unexpected_element(name, "its parent is nil");
    ElementReader& reader = open_.empty() ? row_ : open_.back()->enter_child(name);
    is_nil_ = !open_.empty() && std::ranges::any_of(attributes, says_nil);
    open_.push_back(&reader);
    if (is_nil_) return;
    reader.start();
    markup_ = reader.markup_handler();
    for (const Attribute& attribute : attributes) {
      if (!is_markup_attribute(attribute)) reader.attribute(attribute);
    }
  }

  void value(const Atom& atom) {
    if (!is_nil_) return open_.back()->content(atom);
    if (!is_white_space(atom)) throw Error("a nil element has content", sqlstate::invalid_xml_document);
  }

  void end_element() {
    if (markup_depth_ > 0) {
      --markup_depth_;
      return markup_->end_element();
    }
    markup_ = nullptr;
    const Value value = std::exchange(is_nil_, false) ? Value() : open_.back()->finish();
    open_.pop_back();
    if (!open_.empty()) open_.back()->leave_child(value);
  }

 private:
  static bool says_nil(const Attribute& attribute) {
    if (attribute.name->local_name() != "nil" || attribute.name->namespace_uri() != namespaces::xsi)
      return false;
    const std::string text = to_string(attribute.value);
    const std::string_view word = trim(text);
    if (word == "false" || word == "0") return false;
    if (word == "true" || word == "1") return true;
    throw Error("xsi:nil cannot be " + quote_value(text), sqlstate::invalid_xml_document);
  }

  const Table& table_;
  RowBatch batch_;
  ReadContext context_;
  FieldsReader row_;
  std::vector<ElementReader*> open_;
  bool is_nil_ = false;
  XmlHandler* markup_ = nullptr;
  std::size_t markup_depth_ = 0;
};

class DocumentReader final : public XmlHandler {
 public:
  using RowHandler = std::function<void(const Table&, const RowBatch&)>;

  DocumentReader(const DocumentPlan& plan, const RowHandler& on_rows)
      : plan_(plan), on_rows_(on_rows), table_depth_(static_cast<std::size_t>(plan.scope) + 1) {}

  void read(XmlReader& reader) {
    while (reader.read_some(*this)) {
      if (has_delivery_) deliver();
    }
    if (!has_root_ && !(plan_.options.forest && plan_.scope == Scope::table))
      throw Error("the document has no root element", sqlstate::invalid_xml_document, reader.position());
    retire();
    deliver();
  }

  void start_element(const Name& name, std::span<const Attribute> attributes) override {
    if (!is_in_row() && !enter(name, attributes)) return;
    in_row([&] { rows_->start_element(name, attributes); });
  }

  void end_element() override {
    if (is_in_row()) {
      in_row([&] { rows_->end_element(); });
      if (rows_->is_in_row()) return;
      ++*row_count_;
      has_delivery_ = has_delivery_ || rows_->batch().is_full();
      if (!plan_.options.forest) return;
    }
    path_.pop_back();
  }

  void value(const Atom& atom) override {
    if (is_in_row()) return in_row([&] { rows_->value(atom); });
    if (!is_white_space(atom)) throw unexpected_text(to_string(atom));
  }

  void cdata(Text text) override { markup() != nullptr ? markup()->cdata(text) : value(text); }

  void comment(Text text) override {
    if (markup() != nullptr) markup()->comment(text);
  }

  void processing_instruction(std::string_view target, Text data) override {
    if (markup() != nullptr) markup()->processing_instruction(target, data);
  }

 private:
  bool is_in_row() const { return rows_ && rows_->is_in_row(); }
  XmlHandler* markup() const { return rows_ ? rows_->markup() : nullptr; }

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

  /// Takes an element outside any row, and says whether it starts one.
  bool enter(const Name& name, std::span<const Attribute> attributes) {
    has_root_ = true;
    const bool is_in_namespace = path_.empty() ? name.namespace_uri() == plan_.options.target_namespace
                                               : is_in_target_namespace(name, plan_.options);
    if (!is_in_namespace)
      throw unexpected_element(name,
                               "it is not in the namespace " + quote_value(plan_.options.target_namespace));
    if (path_.size() == table_depth_) {
      if (name.local_name() == row_element) return true;
      in_row([&] { throw unexpected_element(name, "a table has only elements named \"row\""); });
    }
    path_.push_back(identifier_of_element(name.local_name()));
    if (path_.size() < table_depth_) {
      plan_.find_table(path_);
    } else if (path_ != table_path_) {
      switch_to(*plan_.find_table(path_));
    }
    if (path_.size() == table_depth_ && plan_.options.forest) return true;
    const auto other = std::ranges::find_if_not(attributes, is_markup_attribute);
    if (other != attributes.end()) throw unexpected_attribute(*other);
    return false;
  }

  void switch_to(const Table& table) {
    retire();
    table_path_ = path_;
    rows_ = std::make_unique<RowAssembler>(table, plan_);
    row_count_ = &row_counts_[&table];
  }

  void retire() {
    if (rows_) retired_.push_back(std::move(rows_));
    has_delivery_ = true;
  }

  void deliver() {
    for (; !retired_.empty(); retired_.pop_front()) deliver(*retired_.front());
    // A reader may have gone on into the next row, whose end will bring this call again.
    if (rows_ && !rows_->is_in_row() && rows_->batch().is_full()) deliver(*rows_);
    has_delivery_ = false;
  }

  void deliver(RowAssembler& rows) const {
    if (rows.batch().row_count() > 0) on_rows_(rows.table(), rows.batch());
    rows.batch().clear();
  }

  const DocumentPlan& plan_;
  const RowHandler& on_rows_;
  std::size_t table_depth_;
  std::vector<std::string> path_;
  std::vector<std::string> table_path_;
  std::unique_ptr<RowAssembler> rows_;
  std::deque<std::unique_ptr<RowAssembler>> retired_;
  std::map<const Table*, std::uint64_t> row_counts_;
  std::uint64_t* row_count_ = nullptr;
  bool has_root_ = false;
  bool has_delivery_ = false;
};

}  // namespace

void read_mapped_document(XmlReader& reader, const DocumentPlan& plan,
                          const std::function<void(const Table&, const RowBatch&)>& on_rows) {
  DocumentReader(plan, on_rows).read(reader);
}

}  // namespace sqlxml
