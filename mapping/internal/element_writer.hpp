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

/// The white space between elements: each row on a line, or with `indent` each element.
class Lines {
 public:
  explicit Lines(const MappingOptions& options) : indents_(options.indent) {}

  /// Before a tag at `depth` that starts a line in either style.
  [[gnu::noinline]] void start_line(XmlHandler& out, std::size_t depth) const;

  /// Before a tag inside a row.
  void start_inner_line(XmlHandler& out, std::size_t depth) const {
    if (indents_) start_line(out, depth);
  }

 private:
  bool indents_;
};

/// How often the options have let a column's values be changed.
struct Losses {
  std::uint64_t replaced = 0;
  std::uint64_t nulled = 0;
};

enum class NullForm { absent, nil, forbidden };

/// Where in a document an element stands. The references must outlive the writer that is planned.
struct Site {
  const MappingOptions& options;
  Losses& losses;
  std::size_t depth;
};

/// Writes one column, field or collection element by 9.8. All that depends on the type and the options is
/// settled when it is planned, so writing allocates nothing and looks nothing up.
class ElementWriter : public Interface {
 public:
  static std::unique_ptr<ElementWriter> plan(std::string_view xml_name, const SqlType& type,
                                             NullForm null_form, const Site& site);

  void write(const Value& value, XmlHandler& out) {
    if (is_null(value) || !write_value(value, out)) write_missing(value, out);
  }

  /// Says that all events will go to `writer`, inside an element of the target namespace.
  void bind_to(SplicingWriter& writer) { text_leaf_ = writer.text_leaf(plan_.name); }

  /// Adds the names that it may write. False if its values have names of their own.
  virtual bool list_names(std::vector<const Name*>& names) const;

 protected:
  struct Plan {
    Name name;
    SqlType type;
    NullForm null_form;
    Site site;
    Lines lines;
  };
  explicit ElementWriter(Plan plan) : plan_(std::move(plan)) {}

  /// Writes nothing and returns false if the value does not fit.
  virtual bool write_value(const Value& value, XmlHandler& out) = 0;

  /// Takes any alternative of Atom.
  template <class Content>
  bool leaf(XmlHandler& out, const Content& content) const {
    plan_.lines.start_inner_line(out, plan_.site.depth);
    if (!text_leaf_ || !text_leaf_->write(content)) out.leaf(plan_.name, content);
    return true;
  }

  void start(XmlHandler& out, std::span<const Attribute> attributes = {}) const;
  const Site& site() const { return plan_.site; }
  const Lines& lines() const { return plan_.lines; }

 private:
  void write_missing(const Value& value, XmlHandler& out) const;

  Plan plan_;
  std::optional<TextLeaf> text_leaf_;
};

inline NullForm null_form_of(const MappingOptions& options) {
  return options.nulls == Nulls::nil ? NullForm::nil : NullForm::absent;
}

}  // namespace sqlxml
