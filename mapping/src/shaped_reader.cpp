#include "mapping/internal/shaped_reader.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <utility>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/clr_text.hpp"
#include "mapping/src/child_matcher.hpp"
#include "mapping/src/row_linker.hpp"
#include "mapping/src/value_assembler.hpp"

namespace sqlxml {
namespace {

/// The warning about what was passed over lists at most this many things.
constexpr std::size_t max_listed = 20;

}  // namespace

class ShapedReader::Handler final : public XmlHandler {
 public:
  Handler(const DocumentShape& shape, ShapedReadOptions options)
      : shape_(shape),
        options_(std::move(options)),
        recursions_(shape),
        collector_(shape),
        linker_(shape, options_, collector_),
        context_{options_.mapping, no_foreign_values_, linker_.memory()},
        roots_(shape.roots, nullptr, recursions_, options_.mapping) {}

  void read(XmlReader& reader, const BatchHandler& on_rows) {
    has_root_ = false;
    while (reader.read_some(*this)) collector_.deliver(on_rows);
    if (!has_root_ && !is_fragment(shape_))
      throw Error("the document has no root element", sqlstate::invalid_xml_document, reader.position());
    collector_.end_document(on_rows);
    if (passed_over_.empty()) return;
    warn(options_.on_warning,
         {fmt::format("the template does not mention these, so they are passed over: {}{}",
                      fmt::join(passed_over_, ", "),
                      passed_over_.size() == max_listed ? ", and perhaps more" : ""),
          std::string(sqlstate::warning),
          {.file = reader.position().file}});
    passed_over_.clear();
  }

  void allow_binxml1_dates(bool is_allowed) { options_.mapping.binxml1_dates = is_allowed; }
  void finish(const BatchHandler& on_rows) { collector_.finish(on_rows); }

  void start_element(const Name& name, std::span<const Attribute> attributes) override {
    in_row([&] {
      if (skipped_depth_ > 0) {
        ++skipped_depth_;
      } else if (values_.depth() > 0) {
        values_.start_element(name, attributes);
      } else if (ChildMatcher::Child* child = find_child(name, attributes)) {
        open(*child, attributes);
      } else {
        skipped_depth_ = 1;
      }
    });
  }

  void end_element() override {
    if (skipped_depth_ > 0) {
      --skipped_depth_;
    } else {
      in_row([&] { close(); });
    }
  }

  void value(const Atom& atom) override {
    if (skipped_depth_ > 0) return;
    in_row([&] {
      if (values_.depth() > 0) {
        values_.value(atom);
      } else if (depth_ > 0 && innermost().has_text) {
        // No more is kept than it takes to see that the text is not the template's.
        if (innermost().text.size() < max_kept_text) append_text(innermost().text, atom);
      } else if (!is_white_space(atom)) {
        pass_over("text()", unexpected_text(to_string(atom)));
      }
    });
  }

  /// Most elements are a column with one value, which needs no place on the stack.
  void leaf(const Name& name, const Atom& atom) override {
    if (skipped_depth_ > 0 || values_.depth() > 0) return XmlHandler::leaf(name, atom);
    ChildMatcher::Child* child = in_row([&] { return find_child(name, {}); });
    if (child == nullptr) return;
    if (const auto* column = child->node.as<ColumnValue>()) return in_row([&] { read_whole(*column, atom); });
    in_row([&] { open(*child, {}); });
    value(atom);
    end_element();
  }

  void cdata(Text text) override {
    if (values_.markup() != nullptr) {
      values_.markup()->cdata(text);
    } else {
      value(text);
    }
  }

  void comment(Text text) override {
    if (values_.markup() != nullptr) values_.markup()->comment(text);
  }

  void processing_instruction(std::string_view target, Text data) override {
    if (values_.markup() != nullptr) values_.markup()->processing_instruction(target, data);
  }

 private:
  static constexpr std::size_t max_kept_text = std::size_t{1} << 20U;

  struct OpenElement {
    ChildMatcher::Child* child = nullptr;
    ChildMatcher::Progress progress;
    bool has_text = false;
    std::string text;
  };

  OpenElement& innermost() { return open_[depth_ - 1]; }

  /// Runs `action`, and adds the table, the row and the column to its error.
  template <class Action>
  std::invoke_result_t<Action> in_row(const Action& action) {
    try {
      return action();
    } catch (Error& error) {
      Position position = linker_.position();
      if (column_ != nullptr) position.column_name = column_->name;
      error.locate(position);
      throw;
    }
  }

  ChildMatcher::Child* find_child(const Name& name, std::span<const Attribute> attributes) {
    const bool is_root = depth_ == 0;
    if (is_root) roots_.start(root_progress_);
    has_root_ = true;
    ChildMatcher& matcher = is_root ? roots_ : *innermost().child->matcher;
    ChildMatcher::Child* child =
        matcher.match(name, attributes, is_root ? root_progress_ : innermost().progress);
    if (child != nullptr) return child;
    const std::vector<std::string> names = matcher.names();
    const std::string reason = has_item(names, name.local_name())
                                   ? "its namespace or its attributes are not those of the shape"
                                   : "the shape has no such element" + did_you_mean(name.local_name(), names);
    if (is_root) throw unexpected_element(name, reason);
    pass_over(name.qualified(), unexpected_element(name, reason));
    return nullptr;
  }

  void open(ChildMatcher::Child& child, std::span<const Attribute> attributes) {
    if (child.node.as<Rows>() != nullptr) linker_.open_row(child.node);
    if (!child.matcher)
      child.matcher = std::make_unique<ChildMatcher>(child.content.children, linker_.table(), recursions_,
                                                     options_.mapping);
    if (depth_ == open_.size()) open_.emplace_back();
    OpenElement& element = open_[depth_++];
    element.child = &child;
    child.matcher->start(element.progress);
    element.has_text = has_literal_text(child.content);
    element.text.clear();

    const ColumnValue* content = content_column(child.content);
    own_attributes_.clear();
    std::size_t expected = 0;
    for (const Attribute& attribute : attributes) {
      if (!is_markup_attribute(attribute)) read_attribute(attribute, child.content, expected);
    }
    if (content == nullptr) return;
    column_ = &linker_.table()->columns[content->index];
    values_.open(reader_of(*column_), own_attributes_, has_nil(attributes));
  }

  /// `expected` is where the search among the node's attributes starts, and is moved on.
  void read_attribute(const Attribute& attribute, const ShapeNode& node, std::size_t& expected) {
    const std::size_t count = node.attributes.size();
    for (std::size_t tried = 0; tried < count; ++tried) {
      const ShapeAttribute& known = node.attributes[expected++ % count];
      if (!is_same_name(known.name, *attribute.name)) continue;
      if (known.column() != nullptr) return read_whole(*known.column(), attribute.value);
      return check_literal(fmt::format("@{}", known.name.qualified()), known.literal()->text,
                           to_string(attribute.value));
    }
    const ColumnValue* content = content_column(node);
    const bool is_spatial =
        content != nullptr && linker_.table()->columns[content->index].type.underlying().is<SpatialType>();
    if (is_spatial && attribute.name->qualified() == srid_attribute) {
      own_attributes_.push_back(attribute);
    } else {
      pass_over(fmt::format("@{}", attribute.name->qualified()), unexpected_attribute(attribute));
    }
  }

  void read_whole(ColumnValue column, const Atom& atom) {
    column_ = &linker_.table()->columns[column.index];
    Value value;
    reader_of(*column_).read_leaf(atom, value);
    linker_.set(column.index, value);
    column_ = nullptr;
  }

  ElementReader& reader_of(const Column& column) {
    std::unique_ptr<ElementReader>& reader = readers_[&column];
    if (!reader) reader = ElementReader::plan(column.type, context_);
    return *reader;
  }

  void close() {
    const OpenElement& element = innermost();
    const ChildMatcher::Child& child = *element.child;
    if (values_.depth() > 0) {
      const std::optional<Value> value = values_.end_element();
      if (!value) return;
      linker_.set(content_column(child.content)->index, *value);
      column_ = nullptr;
    }
    if (element.has_text) check_literal("text()", literal_text_of(child.content), element.text);
    child.matcher->finish(element.progress);
    if (child.node.as<Rows>() != nullptr) linker_.close_row();
    --depth_;
  }

  void check_literal(const std::string& step, std::string_view expected, std::string_view found) {
    if (trim(found) == trim(expected)) return;
    pass_over(
        fmt::format("{} other than {}", step, quote_value(trim(expected))),
        Error(fmt::format("{} stands where the shape has {}", quote_value(found), quote_value(expected)),
              sqlstate::invalid_xml_document));
  }

  /// `step` names something inside the innermost element, as in XPath.
  void pass_over(std::string_view step, const Error& refusal) {
    if (options_.unmentioned == Unmentioned::refuse) throw refusal;
    if (passed_over_.size() == max_listed) return;
    std::string path;
    for (std::size_t i = 0; i < depth_; ++i) path.append(open_[i].child->name.qualified()).append("/");
    path += step;
    if (!has_item(passed_over_, path)) passed_over_.push_back(std::move(path));
  }

  const DocumentShape& shape_;
  ShapedReadOptions options_;
  Recursions recursions_;
  RowCollector collector_;
  RowLinker linker_;
  ForeignValueReader no_foreign_values_;
  ReadContext context_;
  std::map<const Column*, std::unique_ptr<ElementReader>> readers_;

  ChildMatcher roots_;
  ChildMatcher::Progress root_progress_;
  bool has_root_ = false;
  std::deque<OpenElement> open_;  ///< Those from `depth_` on are kept for their memory.
  std::size_t depth_ = 0;
  std::size_t skipped_depth_ = 0;  ///< How many elements are open that are being passed over.
  ValueAssembler values_;          ///< Open inside the element of a column.
  const Column* column_ = nullptr;
  std::vector<Attribute> own_attributes_;  ///< Those that are part of the value in the element.
  std::vector<std::string> passed_over_;
};

ShapedReader::ShapedReader(const DocumentShape& shape, ShapedReadOptions options)
    : handler_(std::make_unique<Handler>(shape, std::move(options))) {}

ShapedReader::~ShapedReader() = default;

void ShapedReader::allow_binxml1_dates(bool is_allowed) { handler_->allow_binxml1_dates(is_allowed); }

void ShapedReader::read(XmlReader& reader, const BatchHandler& on_rows) { handler_->read(reader, on_rows); }

void ShapedReader::finish(const BatchHandler& on_rows) { handler_->finish(on_rows); }

}  // namespace sqlxml
