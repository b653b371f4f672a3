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
#include "mapping/internal/element_names.hpp"
#include "mapping/src/child_matcher.hpp"
#include "mapping/src/row_linker.hpp"
#include "mapping/src/value_assembler.hpp"
#include "xml/internal/white_space.hpp"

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
        roots_(shape.roots, nullptr, recursions_, options_) {
    for (const RowsPath& path : rows_paths(shape)) {
      const std::optional<ColumnValue>& position = path.rows().position;
      if (path.outer() != nullptr || !position || !options_.last_number) continue;
      std::int64_t& count = outermost_count(path.node());
      count = std::max(count, options_.last_number(path.table(), path.table().columns[position->index]));
    }
  }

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
        if (loose_depth_ > 0) ++loose_depth_;
        values_.start_element(name, attributes);
      } else if (ChildMatcher::Child* child = find_child(name, attributes)) {
        open(*child, attributes);
      } else {
        open_unmentioned(name, attributes);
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
      } else if (depth_ > 0 && innermost().loose_text != nullptr) {
        if (!innermost().has_children || !is_white_space(atom)) append_text(innermost().text, atom);
      } else if (depth_ > 0 && innermost().has_text) {
        // No more is kept than it takes to see that the text is not the template's.
        if (innermost().text.size() < max_kept_text) append_text(innermost().text, atom);
      } else if (!is_white_space(atom) &&
                 !(options_.habits.has_text_outside_rows && linker_.table() == nullptr)) {
        pass_over("text()", unexpected_text(to_string(atom)));
      }
    });
  }

  /// Most elements are a column with one value, which needs no place on the stack.
  void leaf(const Name& name, const Atom& atom) override {
    if (skipped_depth_ > 0 || values_.depth() > 0) return XmlHandler::leaf(name, atom);
    ChildMatcher::Child* child = in_row([&] { return find_child(name, {}); });
    const auto* column =
        child == nullptr || child->node.presence.flag ? nullptr : child->node.as<ColumnValue>();
    if (column != nullptr && child->node.attributes.empty())
      return in_row([&] { read_whole(*column, atom); });
    in_row([&] { child == nullptr ? open_unmentioned(name, {}) : open(*child, {}); });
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

  /// What reads the values of one column.
  struct ColumnReader {
    ColumnReader(const Column& column, const ShapedReadOptions& options, RowBatch& memory)
        : read_foreign_value(options.habits.reader_for ? options.habits.reader_for(column) : nullptr),
          context{options.mapping, read_foreign_value, memory},
          reader(ElementReader::plan(column.type, context)) {}

    ForeignValueReader read_foreign_value;
    ReadContext context;
    std::unique_ptr<ElementReader> reader;
  };

  /// By column. Each is made when it is first needed.
  using ColumnReaders = std::vector<std::unique_ptr<ColumnReader>>;

  struct OpenElement {
    ChildMatcher::Child* child = nullptr;
    ChildMatcher::Progress progress;
    const Table* table = nullptr;  ///< Of the nearest rows, like `readers`.
    ColumnReaders* readers = nullptr;
    bool has_text = false;
    bool has_children = false;
    const ShapeNode* loose_text = nullptr;
    std::string text;
    std::string loose_elements;
  };

  OpenElement& innermost() { return *innermost_; }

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
    if (!is_root) innermost().has_children = true;
    return child;
  }

  void open_unmentioned(const Name& name, std::span<const Attribute> attributes) {
    const bool is_root = depth_ == 0;
    if (const ShapeNode* loose =
            is_root ? nullptr : loose_child(innermost().child->content, LooseContent::elements)) {
      values_.open(reader_of(loose->column_index()), {}, false);
      values_.start_element(name, attributes);
      loose_depth_ = 1;
      return;
    }
    skipped_depth_ = 1;
    if (is_no_data(name) || (!is_root && is_listed(name.qualified()))) return;
    const std::vector<std::string> names = (is_root ? roots_ : *innermost().child->matcher).names();
    const std::string reason = has_item(names, name.local_name())
                                   ? "its namespace or its attributes are not those of the shape"
                                   : "the shape has no such element" + did_you_mean(name.local_name(), names);
    if (is_root) throw unexpected_element(name, reason);
    pass_over(name.qualified(), unexpected_element(name, reason));
  }

  bool is_no_data(const Name& name) const {
    return options_.habits.is_no_data && options_.habits.is_no_data(name);
  }

  void open(ChildMatcher::Child& child, std::span<const Attribute> attributes) {
    const Rows* rows = child.node.as<Rows>();
    if (rows != nullptr && options_.habits.rows_need_attributes && attributes.empty() &&
        child.content.children.empty()) {
      skipped_depth_ = 1;
      return;
    }
    if (rows != nullptr) open_row(child);
    push(child);
    if (const auto& flag = child.node.presence.flag) linker_.set_computed(flag->index, true, flag_type_);
    read_attributes(attributes, child.content);
    if (const ColumnValue* content = content_column(child.content))
      values_.open(reader_of(content->index), own_attributes_, has_nil(attributes));
  }

  void open_row(const ChildMatcher::Child& child) {
    linker_.open_row(child.node);
    const std::optional<ColumnValue>& column = child.node.rows().position;
    if (!column) return;
    // Outside other rows, the positions go on from one document to the next.
    const bool is_outermost = depth_ == 0 || innermost().table == nullptr;
    const std::int64_t position = is_outermost
                                      ? ++outermost_count(child.node)
                                      : innermost().child->matcher->position_of(child, innermost().progress);
    linker_.set_computed(column->index, position, position_type_);
  }

  std::int64_t& outermost_count(const ShapeNode& rows) {
    return outermost_counts_[rows.rows().is_interleaved ? nullptr : &rows];
  }

  void push(ChildMatcher::Child& child) {
    if (!child.matcher)
      child.matcher =
          std::make_unique<ChildMatcher>(child.content.children, linker_.table(), recursions_, options_);
    if (depth_ == open_.size()) open_.emplace_back();
    OpenElement& element = open_[depth_++];
    element.child = &child;
    child.matcher->start(element.progress);
    element.table = linker_.table();
    if (child.node.as<Rows>() != nullptr) {
      element.readers = &readers_[element.table];
      element.readers->resize(element.table->columns.size());
    } else {
      element.readers = innermost_ == nullptr ? nullptr : innermost_->readers;
    }
    element.has_text = has_literal_text(child.content);
    element.has_children = false;
    element.loose_text = loose_child(child.content, LooseContent::text);
    element.text.clear();
    element.loose_elements.clear();
    innermost_ = &element;
  }

  void read_attributes(std::span<const Attribute> attributes, const ShapeNode& node) {
    own_attributes_.clear();
    std::size_t expected = 0;
    for (const Attribute& attribute : attributes) {
      if (!is_markup_attribute(attribute) || changes_type(*attribute.name))
        read_attribute(attribute, node, expected);
    }
    for (const ShapeAttribute& known : node.attributes) {
      const auto is_given = [&](const Attribute& given) { return is_same_name(*given.name, known.name); };
      if (known.default_text && std::ranges::none_of(attributes, is_given))
        read_whole(*known.column(), Text(*known.default_text));
    }
  }

  /// `expected` is where the search among the node's attributes starts, and is moved on.
  void read_attribute(const Attribute& attribute, const ShapeNode& node, std::size_t& expected) {
    const std::size_t count = node.attributes.size();
    for (std::size_t tried = 0; tried < count; ++tried) {
      const ShapeAttribute& known = node.attributes[expected++ % count];
      if (!is_same_name(known.name, *attribute.name)) continue;
      if (known.column() != nullptr) return read_whole(*known.column(), attribute.value);
      return check_literal(&known.name, known.literal()->text, to_string(attribute.value));
    }
    if (is_markup_attribute(attribute) || is_no_data(*attribute.name)) return;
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
    Value value;
    reader_of(column.index).read_leaf(atom, value);
    linker_.set(column.index, value);
    column_ = nullptr;
  }

  /// It also makes the column the one that errors name.
  ElementReader& reader_of(std::size_t column) {
    column_ = &innermost().table->columns[column];
    std::unique_ptr<ColumnReader>& known = (*innermost().readers)[column];
    if (!known) known = std::make_unique<ColumnReader>(*column_, options_, linker_.memory());
    return *known->reader;
  }

  void close() {
    if (loose_depth_ > 0) return close_loose_element();
    const OpenElement& element = innermost();
    const ChildMatcher::Child& child = *element.child;
    if (values_.depth() > 0) {
      const std::optional<Value> value = values_.end_element();
      if (!value) return;
      linker_.set(content_column(child.content)->index, *value);
      column_ = nullptr;
    }
    set_loose_content(element);
    if (element.has_text && element.loose_text == nullptr)
      check_literal(nullptr, literal_text_of(child.content), element.text);
    child.matcher->finish(element.progress);
    if (child.node.as<Rows>() != nullptr) linker_.close_row();
    --depth_;
    innermost_ = depth_ == 0 ? nullptr : &open_[depth_ - 1];
  }

  void close_loose_element() {
    values_.end_element();
    if (--loose_depth_ > 0) return;
    innermost().loose_elements += std::get<std::string_view>(*values_.end_element());
    column_ = nullptr;
  }

  void set_loose_content(const OpenElement& element) {
    // White space is only layout if it has a line break, or stands among children.
    const bool is_layout = trim(element.text).empty() &&
                           (element.text.empty() || element.has_children || contains(element.text, "\n"));
    if (element.loose_text != nullptr && !is_layout)
      read_whole({element.loose_text->column_index()}, Text::with_controls(element.text));
    if (element.loose_elements.empty()) return;
    linker_.set(loose_child(element.child->content, LooseContent::elements)->column_index(),
                linker_.memory().keep_text(element.loose_elements));
  }

  /// `attribute` is null for an element's text.
  void check_literal(const Name* attribute, std::string_view expected, std::string_view found) {
    if (trim(found) == trim(expected)) return;
    const std::string step = attribute == nullptr ? "text()" : fmt::format("@{}", attribute->qualified());
    pass_over(
        fmt::format("{} other than {}", step, quote_value(trim(expected))),
        Error(fmt::format("{} stands where the shape has {}", quote_value(found), quote_value(expected)),
              sqlstate::invalid_xml_document));
  }

  /// `step` names something inside the innermost element, as in XPath.
  void pass_over(std::string_view step, const Error& refusal) {
    if (options_.unmentioned == Unmentioned::refuse) throw refusal;
    if (!is_listed(step)) passed_over_.push_back(path_of(step));
  }

  /// Whether the warning needs no more of this.
  bool is_listed(std::string_view step) const {
    return passed_over_.size() == max_listed || has_item(passed_over_, path_of(step));
  }

  std::string path_of(std::string_view step) const {
    std::string path;
    for (std::size_t i = 0; i < depth_; ++i) path.append(open_[i].child->name.qualified()).append("/");
    return path.append(step);
  }

  const DocumentShape& shape_;
  ShapedReadOptions options_;
  Recursions recursions_;
  RowCollector collector_;
  RowLinker linker_;
  std::map<const Table*, ColumnReaders> readers_;
  std::map<const ShapeNode*, std::int64_t> outermost_counts_;
  SqlType position_type_ = IntegerType{.bits = 64};
  SqlType flag_type_ = BooleanType{};

  ChildMatcher roots_;
  ChildMatcher::Progress root_progress_;
  bool has_root_ = false;
  std::deque<OpenElement> open_;  ///< Those from `depth_` on are kept for their memory.
  std::size_t depth_ = 0;
  OpenElement* innermost_ = nullptr;
  std::size_t loose_depth_ = 0;    ///< How many elements are open that go into the column of an sql:any.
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
