#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "sqlxml/mapping/options.hpp"
#include "sqlxml/mapping/sql_type.hpp"
#include "sqlxml/mapping/value.hpp"
#include "xml/internal/splicing_writer.hpp"

namespace sqlxml {

/// How many of a column's values were changed, as `invalid_chars` or `invalid_values` allowed.
struct Losses {
  std::uint64_t replaced = 0;
  std::uint64_t nulled = 0;
};

/// How an element shows a null. `forbidden` is for a NOT NULL column, where a null is an error.
enum class NullForm { absent, nil, forbidden };

/// What the writer of an element needs besides its name and type. The references must outlive the writer.
struct WriteContext {
  const MappingOptions& options;
  Losses& losses;
  std::size_t depth;  ///< How many elements are round this one, without those round its row.
  /// How many are round the row. That varies from row to row in a tree.
  const std::size_t* row_depth = nullptr;
};

/// Writes the white space between elements. Each row starts a line, and with `indent` so does every element.
class Lines {
 public:
  explicit Lines(const MappingOptions& options) : indents_(options.indent) {}

  /// Call before a tag outside the rows, or a row's start tag, which has `depth` elements round it.
  [[gnu::noinline]] void start_line(XmlHandler& out, std::size_t depth) const;

  /// Call before any other tag.
  void start_inner_line(XmlHandler& out, const WriteContext& context) const {
    if (indents_) start_line(out, context.depth + (context.row_depth == nullptr ? 0 : *context.row_depth));
  }

 private:
  bool indents_;
};

/// Writes the element of a column, a field or a collection's item by 9.8. It casts each value to the type
/// (cast.hpp), and passes the result on as an Atom. There is a subclass for each kind of type. All that
/// depends on the type and the options is settled when it is planned, so writing an ordinary value allocates
/// nothing and looks nothing up. A value of the type XML is parsed, which allocates.
class ElementWriter : public Interface {
 public:
  static std::unique_ptr<ElementWriter> plan(std::string_view xml_name, const SqlType& type,
                                             NullForm null_form, const WriteContext& context);
  /// The same for a name that need not be in the target namespace.
  static std::unique_ptr<ElementWriter> plan(const Name& name, const SqlType& type, NullForm null_form,
                                             const WriteContext& context);

  bool allows_null() const { return plan_.null_form != NullForm::forbidden; }

  void write(const Value& value, XmlHandler& out) {
    const bool is_written = !is_null(value) && write_value(value, out);
    if (!is_written) write_missing(value, out);
  }

  /// Lets this use the fast path of text XML. The caller promises that `out` will always be that writer, with
  /// an element of the same namespace and prefix open.
  void bind_to(SplicingWriter& writer) { text_leaf_ = writer.text_leaf(plan_.name); }

  /// Adds every name that this may write. Returns false if the values bring names of their own, as XML does.
  virtual bool list_names(std::vector<const Name*>& names) const;

 protected:
  struct Plan {
    Name name;
    SqlType type;
    NullForm null_form;
    WriteContext context;
    Lines lines;
  };
  explicit ElementWriter(Plan plan) : plan_(std::move(plan)) {}

  /// Writes nothing and returns false if the value does not fit.
  virtual bool write_value(const Value& value, XmlHandler& out) = 0;

  /// Writes the whole element. `content` is any alternative of Atom.
  template <class Content>
  void write_leaf(XmlHandler& out, const Content& content) const {
    plan_.lines.start_inner_line(out, plan_.context);
    const bool is_written = text_leaf_ && text_leaf_->write(content);
    if (!is_written) out.leaf(plan_.name, content);
  }

  void start(XmlHandler& out, std::span<const Attribute> attributes = {}) const;
  const WriteContext& context() const { return plan_.context; }
  const Lines& lines() const { return plan_.lines; }

 private:
  /// Handles a null, or a value that does not fit the type.
  void write_missing(const Value& value, XmlHandler& out) const;

  Plan plan_;
  std::optional<TextLeaf<PaddedTags>> text_leaf_;
};

inline NullForm null_form_of(const MappingOptions& options) {
  return options.nulls == Nulls::nil ? NullForm::nil : NullForm::absent;
}

}  // namespace sqlxml
