#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "mapping/internal/document_reader.hpp"
#include "sqlxml/mapping/catalog.hpp"
#include "sqlxml/mapping/row_batch.hpp"
#include "sqlxml/xml/events.hpp"

namespace sqlxml {

/// What the readers of one table share. It must outlive them.
struct ReadContext {
  const MappingOptions& options;
  const ForeignValueReader& read_foreign_value;  ///< May be empty.
  RowBatch& batch;
};

/// Reads the element of a row, a column, a field or a collection's item back into a value; the reverse of
/// ElementWriter. For each element the calls are `start`, its attributes, its content and children in the
/// document's order, and `finish`. No SQL type contains itself, so a reader is inside at most one element at
/// a time, and can keep that element's state.
class ElementReader : public Interface {
 public:
  static std::unique_ptr<ElementReader> plan(const SqlType& type, const ReadContext& context);

  virtual void start() = 0;
  /// Not called for namespace declarations or the attributes of xsi. By default, an error.
  virtual void attribute(const Attribute& attribute);
  virtual void content(const Atom& atom) = 0;
  /// Returns the element's value. Any text or bytes that it views belong to the batch.
  virtual Value finish() = 0;

  /// Does what `start`, `content` and `finish` do, for an element that has one atom and no attributes.
  virtual void read_leaf(const Atom& atom, Value& value);

  /// Returns the reader for a child element. By default, an error.
  virtual ElementReader& enter_child(const Name& name);
  /// Takes the value of the child that has just ended.
  virtual void leave_child(const Value& /*value*/) {}

  /// If the value is XML, returns the handler that takes all markup inside the element. Otherwise null.
  virtual XmlHandler* markup_handler() { return nullptr; }
};

/// The columns of a table's row, or the fields of a row type. They may come in any order.
class FieldsReader final : public ElementReader {
 public:
  /// Reads the columns that are the children of `rows`, and adds each row to the batch.
  FieldsReader(const ShapeNode& rows, const ReadContext& context);
  /// Reads a value of a row type.
  FieldsReader(const SqlType& row_type, const ReadContext& context);

  void start() override;
  void content(const Atom& atom) override;
  Value finish() override;
  ElementReader& enter_child(const Name& name) override;
  void leave_child(const Value& value) override;

  /// Reads a whole child that has one atom and no attributes, as most columns do.
  void read_leaf_child(const Name& name, const Atom& atom);

  /// The column that is being read, or the NOT NULL column that a row lacks. Empty between columns.
  std::string current_name() const { return current_ == nullptr ? "" : current_->name; }

 private:
  struct Member {
    std::string name;        ///< Of the column or the field, for errors.
    std::string identifier;  ///< What the name of its element stands for.
    std::size_t index;       ///< Of its value in the row.
    std::unique_ptr<ElementReader> reader;
    bool is_required = false;
    bool is_seen = false;
    /// Of the Name that last matched, which saves unescaping it again.
    std::optional<std::uint64_t> name_id{};
  };

  Member& member_named(const Name& name);

  const ReadContext& context_;
  std::optional<SqlType> row_type_;
  std::vector<Member> members_;
  std::span<Value> values_;
  std::size_t next_ = 0;  ///< The member that is likely to come next.
  Member* current_ = nullptr;
  std::string text_;  ///< A row type's value, if another exporter wrote it as text and not as elements.
};

/// Whether an element is in the target namespace, or unqualified as local elements may be.
bool is_in_target_namespace(const Name& name, const MappingOptions& options);

/// Whether an attribute is a namespace declaration or one of xsi's, and so no data.
bool is_markup_attribute(const Attribute& attribute);

Error unexpected_element(const Name& name, std::string_view reason);
Error unexpected_attribute(const Attribute& attribute);
Error unexpected_text(std::string_view text);

}  // namespace sqlxml
