#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "sqlxml/mapping/catalog.hpp"
#include "sqlxml/mapping/row_batch.hpp"
#include "sqlxml/xml/events.hpp"

namespace sqlxml {

/// Gives the value of text that another exporter spells in its own way, or nothing for any other text. The
/// value may view `text` or `batch`.
using ForeignSpelling =
    std::function<std::optional<Value>(std::string_view text, const SqlType& type, RowBatch& batch)>;

/// What the readers of one table share. It must outlive them.
struct ReadContext {
  const MappingOptions& options;
  const ForeignSpelling& foreign_spelling;  ///< May be empty.
  RowBatch& batch;
};

/// Reads one row, column, field or collection element back from what 9.8 made of it. No type contains
/// itself, so a reader is in at most one element at a time, and keeps that element's state.
class ElementReader : public Interface {
 public:
  static std::unique_ptr<ElementReader> plan(const SqlType& type, const ReadContext& context);

  /// Attributes other than xsi's and namespace declarations come after `start`.
  virtual void start() = 0;
  virtual void attribute(const Attribute& attribute);
  virtual void content(const Atom& atom) = 0;
  /// The value, which views only the batch.
  virtual Value finish() = 0;

  virtual ElementReader& enter_child(const Name& name);
  virtual void leave_child(const Value& /*value*/) {}

  /// For an XML value: where all events inside the element go, in place of the calls above.
  virtual XmlHandler* markup_handler() { return nullptr; }
};

/// The columns of a table's row, or the fields of a row type. They may come in any order.
class FieldsReader final : public ElementReader {
 public:
  /// Adds each row to the batch.
  FieldsReader(const Table& table, const ReadContext& context);
  FieldsReader(const SqlType& row_type, const ReadContext& context);

  void start() override;
  void content(const Atom& atom) override;
  Value finish() override;
  ElementReader& enter_child(const Name& name) override;
  void leave_child(const Value& value) override;

  /// The column that is being read, or was found wanting. Empty between columns.
  std::string current_name() const { return current_ == nullptr ? "" : current_->name; }

 private:
  struct Member {
    std::string name;
    std::unique_ptr<ElementReader> reader;
    bool is_required = false;
    bool is_seen = false;
    std::optional<std::uint64_t> name_id{};  ///< Of the Name that last matched.
  };

  Member& member_named(const Name& name);

  const ReadContext& context_;
  std::optional<SqlType> row_type_;
  std::vector<Member> members_;
  std::span<Value> values_;
  std::size_t next_ = 0;
  Member* current_ = nullptr;
  std::string text_;
};

bool is_white_space(const Atom& atom);

/// Whether an element is in the target namespace, or unqualified as local elements may be.
bool is_in_target_namespace(const Name& name, const MappingOptions& options);

/// Whether an attribute is a namespace declaration or one of xsi's, and so no data.
bool is_markup_attribute(const Attribute& attribute);

Error unexpected_element(const Name& name, std::string_view reason);
Error unexpected_attribute(const Attribute& attribute);
Error unexpected_text(std::string_view text);

}  // namespace sqlxml
