#include "sources/document/internal/dbunit_reader.hpp"

#include <optional>
#include <vector>

#include <fmt/format.h>

#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "sources/document/src/producers.hpp"
#include "sqlxml/mapping/identifier.hpp"

namespace sqlxml::document {
namespace {

class DbUnitReader final : public XmlReader, private XmlHandler {
 public:
  DbUnitReader(XmlReader& reader, DbUnitTableHandler on_table)
      : reader_(reader), on_table_(std::move(on_table)) {}

  bool read_some(XmlHandler& handler) override {
    out_ = &handler;
    return reader_.read_some(form_ == Form::other ? handler : *this);
  }

  Position position() const override { return reader_.position(); }

 private:
  /// A document is in the full form if it starts with the elements dataset, table and column.
  enum class Form { unknown, full, other };
  enum Depth { dataset_depth = 1, table_depth, row_depth, value_depth };

  void start_element(const Name& name, std::span<const Attribute> attributes) override {
    if (depth_ == 0 && name.local_name() != "dataset" && (is_in_envelope_ || is_soap_envelope(name))) {
      is_in_envelope_ = true;
      return out_->start_element(name, attributes);
    }
    ++depth_;
    const bool is_table = depth_ == table_depth && name.local_name() == "table" && attributes.size() == 1 &&
                          attributes[0].name->qualified() == "name" &&
                          !to_string(attributes[0].value).empty();
    if (form_ != Form::other && is_table) {
      table_ = to_string(attributes[0].value);
      table_element_ = name;
      columns_.clear();
      return;
    }
    if (form_ == Form::unknown && depth_ == row_depth && name.local_name() == "column" && attributes.empty())
      form_ = Form::full;
    // Some documents have rows of the flat form too.
    if (form_ == Form::full && !table_ && depth_ == table_depth) return out_->start_element(name, attributes);
    if (form_ == Form::full) return start_in_table(name, attributes);
    if (depth_ != dataset_depth || name.local_name() != "dataset") give_up();
    out_->start_element(name, attributes);
  }

  void start_in_table(const Name& name, std::span<const Attribute> attributes) {
    const std::string_view allowed = depth_ == row_depth ? "column row" : "value null none";
    if (!table_ || depth_ > value_depth || !is_one_of(name.local_name(), allowed) || !attributes.empty())
      throw refusal("the element " + quote_name(name.qualified()));
    if (depth_ == row_depth) values_.clear();
    has_text_ = is_one_of(name.local_name(), "column value");
    text_.clear();
  }

  void value(const Atom& atom) override {
    if (has_text_) return append_text(text_, atom);
    const bool is_held = form_ == Form::full || table_;
    if (is_held && trim(to_string(atom)).empty()) return;
    if (form_ == Form::full) throw refusal("the text " + quote_value(to_string(atom)));
    if (is_held) give_up();
    out_->value(atom);
  }

  void end_element() override {
    if (depth_ == 0) return out_->end_element();
    const int depth = depth_--;
    if (form_ != Form::full || depth == dataset_depth) give_up();
    if (!table_) return out_->end_element();
    if (depth == value_depth) values_.push_back(has_text_ ? std::optional(text_) : std::nullopt);
    if (depth == row_depth && has_text_) columns_.emplace_back(escape_identifier(trim(text_)));
    if (depth == row_depth && !has_text_) write_row();
    if (depth == table_depth) {
      write({});  // This names the table even if it has no rows.
      if (on_table_) on_table_(Name(escape_identifier(*table_)), columns_);
      table_.reset();
    }
    has_text_ = false;
  }

  void write_row() {
    if (values_.size() > columns_.size()) throw refusal("a value without a column");
    std::vector<Attribute> attributes;
    for (std::size_t i = 0; i < values_.size(); ++i) {
      if (values_[i]) attributes.push_back({&columns_[i], Text::with_controls(*values_[i])});
    }
    // A declaration is no data, but makes a row of nulls differ from an element that only names the table.
    if (attributes.empty()) attributes.push_back({&no_namespace_, Text()});
    write(attributes);
  }

  void write(std::span<const Attribute> attributes) {
    out_->start_element(Name(escape_identifier(*table_)), attributes);
    out_->end_element();
  }

  /// Passes on the start tag that was held back, if there is one.
  void give_up() {
    form_ = Form::other;
    if (!table_) return;
    const Name label("name");
    out_->start_element(*table_element_, {{Attribute{&label, Text::with_controls(*table_)}}});
    table_.reset();
  }

  static Error refusal(std::string_view what) {
    return Error(fmt::format("{} has no place in a data set of DbUnit", what),
                 sqlstate::invalid_xml_document);
  }

  void leaf(const Name& name, const Atom& atom) override {
    form_ == Form::other ? out_->leaf(name, atom) : XmlHandler::leaf(name, atom);
  }
  void cdata(Text text) override { form_ == Form::other ? out_->cdata(text) : value(text); }
  void comment(Text text) override { out_->comment(text); }
  void processing_instruction(std::string_view target, Text data) override {
    out_->processing_instruction(target, data);
  }

  XmlReader& reader_;
  DbUnitTableHandler on_table_;
  XmlHandler* out_ = nullptr;
  Form form_ = Form::unknown;
  bool is_in_envelope_ = false;
  int depth_ = 0;  ///< It does not count the elements of an envelope.
  std::optional<std::string> table_;
  std::optional<Name> table_element_;
  std::vector<Name> columns_;
  std::vector<std::optional<std::string>> values_;
  bool has_text_ = false;  ///< Whether the innermost element is a column or a value.
  std::string text_;
  Name no_namespace_ = Name::declaration_of("");
};

}  // namespace

std::unique_ptr<XmlReader> with_flat_dbunit(XmlReader& reader, DbUnitTableHandler on_table) {
  return std::make_unique<DbUnitReader>(reader, std::move(on_table));
}

}  // namespace sqlxml::document
