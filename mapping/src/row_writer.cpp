#include "mapping/internal/row_writer.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/cast.hpp"
#include "mapping/internal/options.hpp"
#include "mapping/internal/tables.hpp"
#include "mapping/internal/type_facts.hpp"
#include "mapping/src/outside_root.hpp"
#include "mapping/src/shaped_tag.hpp"

namespace sqlxml {

Error too_deep(Position position) {
  return Error(fmt::format("the row would be nested over {} elements deep", max_row_depth),
               sqlstate::data_exception, std::move(position));
}

/// One thing to write for a row.
struct RowWriter::Step {
  enum class Kind {
    column,                  ///< An element with a column's value, and no attributes.
    column_with_attributes,  ///< The same with attributes, or the element of a row that has such content.
    start_tag,
    end_tag,
    line,  ///< Indentation.
    constant,
    inner_rows,
    interleaved_rows,
    loose_content,
    condition,  ///< Skips the steps of `node` unless that element is present.
  };

  Kind kind;
  std::size_t column = 0;
  std::unique_ptr<ElementWriter> writer{};
  std::unique_ptr<ShapedTag> tag{};
  std::size_t depth = 0;  ///< How many elements of the row are round this one.
  const ShapeNode* node = nullptr;
  std::vector<Plan*> inner{};
  // Of a condition.
  ColumnList columns{};
  std::size_t skipped_steps = 0;
};

/// How to write each row of one node.
struct RowWriter::Plan {
  const ShapeNode& node;
  bool is_inline;
  std::vector<Step> steps{};
  std::vector<std::unique_ptr<InnerCursor>> spare_cursors{};
};

/// A row whose element has begun. A stack of these stands in for recursion, since a tree may be deeper than
/// a thread's stack allows.
struct RowWriter::OpenRow {
  Plan* plan;
  Step* step;
  std::span<const Value> values;
  std::uint64_t number;
  std::size_t depth;
  std::unique_ptr<InnerCursor> cursor{};  ///< Set while `step` is writing inner rows.
  /// While it is writing interleaved rows, a cursor for each of its plans, or null once that has ended.
  std::vector<std::unique_ptr<InnerCursor>> cursors{};
  std::size_t latest = 0;  ///< Which of those gave the latest row.
};

class RowWriter::Planner {
 public:
  Planner(RowWriter& writer, SplicingWriter& out) : writer_(writer), setting_(writer.setting_), out_(out) {}

  /// A recursion reaches some nodes more than once, and they then share a plan.
  Plan& plan_of(const ShapeNode& rows, bool is_inline) {
    for (const std::unique_ptr<Plan>& plan : writer_.plans_) {
      if (&plan->node == &rows && plan->is_inline == is_inline) return *plan;
    }
    Plan& plan = *writer_.plans_.emplace_back(std::make_unique<Plan>(Plan{rows, is_inline}));
    add_element(rows, setting_.recursions.content_of(rows), {plan, 0, is_inline});
    return plan;
  }

 private:
  /// Where an element is.
  struct Place {
    Plan& plan;
    std::size_t depth;
    bool is_inline;
  };

  /// `node` gives the name, and `content` all else.
  void add_element(const ShapeNode& node, const ShapeNode& content, const Place& place) {
    const Name name = element_name_of(node, setting_.options);
    const bool is_outermost = &node == &setting_.rows;
    auto tag = std::make_unique<ShapedTag>(
        name, content.attributes, is_outermost ? setting_.declarations : std::span<const Attribute>(),
        [&](const Name& attribute, ColumnValue column) {
          return column_writer(attribute, column, NullForm::absent, {place.plan, 0, true});
        });
    std::vector<Step>& steps = place.plan.steps;
    if (const ColumnValue* column = content_column(content)) {
      const NullForm null_form =
          keeps_element_for_null(content) ? NullForm::nil : null_form_of(setting_.options);
      // A row starts its own line, whether or not the document is indented.
      const Place own{place.plan, place.depth, place.is_inline || place.depth == 0};
      steps.push_back({.kind = Step::Kind::column_with_attributes,
                       .column = column->index,
                       .writer = column_writer(name, *column, null_form, own),
                       .tag = std::move(tag),
                       .depth = place.depth,
                       .node = &content});
      return;
    }
    if (place.depth > 0) add_line(place);
    steps.push_back({.kind = Step::Kind::start_tag, .tag = std::move(tag)});
    const Place inside{place.plan, place.depth + 1, place.is_inline || has_own_text(content)};
    for (const ShapeNode& child : content.children) add_child(child, name, inside);
    if (std::ranges::any_of(content.children, &ShapeNode::is_element))
      add_line({place.plan, place.depth, inside.is_inline});
    steps.push_back({Step::Kind::end_tag});
  }

  void add_child(const ShapeNode& child, const Name& parent, const Place& place) {
    std::vector<Step>& steps = place.plan.steps;
    if (child.loose != LooseContent::none) {
      const ColumnValue column = *child.as<ColumnValue>();
      steps.push_back({Step::Kind::loose_content, column.index,
                       column_writer(parent, column, NullForm::absent, {place.plan, place.depth, true})});
    } else if (!child.is_element()) {
      steps.push_back({.kind = Step::Kind::constant, .node = &child});
    } else if (child.as<Rows>() != nullptr) {
      add_inner_rows(child, place);
    } else if (child.presence.is_optional || child.presence.flag) {
      add_conditional_element(child, place);
    } else if (child.as<ColumnValue>() != nullptr && child.attributes.empty() &&
               !child.presence.is_nillable) {
      add_plain_column(child, parent, place);
    } else {
      add_element(child, child, place);
    }
  }

  void add_inner_rows(const ShapeNode& rows, const Place& place) {
    Plan& inner = plan_of(rows, place.is_inline);
    std::vector<Step>& steps = place.plan.steps;
    const Step::Kind kind =
        rows.rows().is_interleaved ? Step::Kind::interleaved_rows : Step::Kind::inner_rows;
    if (kind == Step::Kind::inner_rows || steps.back().kind != kind)
      steps.push_back({.kind = kind, .depth = place.depth});
    steps.back().inner.push_back(&inner);
  }

  void add_conditional_element(const ShapeNode& node, const Place& place) {
    std::vector<Step>& steps = place.plan.steps;
    const std::size_t condition = steps.size();
    steps.push_back({.kind = Step::Kind::condition, .node = &node, .columns = columns_in(node)});
    add_element(node, node, place);
    steps[condition].skipped_steps = steps.size() - condition - 1;
    for (const Step& step : std::span(steps).subspan(condition + 1)) {
      if (step.kind != Step::Kind::condition)
        std::ranges::copy(step.inner, std::back_inserter(steps[condition].inner));
    }
  }

  void add_plain_column(const ShapeNode& node, const Name& parent, const Place& place) {
    const Table& table = place.plan.node.table();
    const Name name =
        with_position({.table = table_label(table), .column_name = table.columns[node.column_index()].name},
                      [&] { return element_name_of(node, setting_.options); });
    std::unique_ptr<ElementWriter> writer =
        column_writer(name, *node.as<ColumnValue>(), null_form_of(setting_.options), place);
    if (name.prefix() == parent.prefix() && name.namespace_uri() == parent.namespace_uri())
      writer->bind_to(out_);
    place.plan.steps.push_back({Step::Kind::column, node.column_index(), std::move(writer)});
  }

  void add_line(const Place& place) const {
    if (setting_.options.indent && !place.is_inline)
      place.plan.steps.push_back({.kind = Step::Kind::line, .depth = place.depth});
  }

  std::unique_ptr<ElementWriter> column_writer(const Name& name, ColumnValue value, NullForm null_form,
                                               const Place& place) {
    const Table& table = place.plan.node.table();
    const Column& column = table.columns.at(value.index);
    const MappingOptions& options = place.is_inline ? writer_.inline_options_ : setting_.options;
    const WriteContext context{options, losses_of(table)[value.index], place.depth, &writer_.depth_};
    return with_position({.table = table_label(table), .column_name = column.name}, [&] {
      return ElementWriter::plan(name, column.type,
                                 may_be_null(column, options) ? null_form : NullForm::forbidden, context);
    });
  }

  std::vector<Losses>& losses_of(const Table& table) {
    for (auto& [known, losses] : writer_.losses_) {
      if (known == &table) return losses;
    }
    return writer_.losses_.emplace_back(&table, std::vector<Losses>(table.columns.size())).second;
  }

  RowWriter& writer_;
  const Setting& setting_;
  SplicingWriter& out_;
};

RowWriter::RowWriter(const Setting& setting, SplicingWriter& out)
    : setting_(setting), inline_options_(setting.options), out_(out.events()) {
  inline_options_.indent = false;
  Planner(*this, out).plan_of(setting.rows, setting.is_inline);
}

RowWriter::~RowWriter() = default;

void RowWriter::write(const RowBatch& batch) {
  if (batch.column_count() != table().columns.size())
    throw Error::usage("a batch does not have its table's columns");
  try {
    for (std::size_t row = 0; row < batch.row_count(); ++row) {
      open_row(*plans_.front(), batch.row(row), row_count_ + 1, setting_.depth);
      while (!open_.empty()) advance(open_.back());
      if (setting_.depth == 0) Lines(setting_.options).start_line(out_, 0);
      ++row_count_;
    }
  } catch (Error& error) {
    error.locate(position_in_row());
    open_.clear();
    throw;
  }
}

void RowWriter::open_row(Plan& plan, std::span<const Value> values, std::uint64_t number, std::size_t depth) {
  open_.push_back({&plan, plan.steps.data(), values, number, depth});
  if (depth > max_row_depth) throw too_deep();
  if (depth > 0 && !plan.is_inline) Lines(setting_.options).start_line(out_, depth);
}

/// Writes the row until it ends, or until an inner row begins.
void RowWriter::advance(OpenRow& row) {
  if (row.cursor && open_next_inner_row(row)) return;
  if (!row.cursors.empty() && open_next_interleaved_row(row)) return;
  depth_ = row.depth;
  const std::span<const Value> values = row.values;
  const Step* const end = row.plan->steps.data() + row.plan->steps.size();
  for (; row.step != end; ++row.step) {
    Step& step = *row.step;
    if (step.kind == Step::Kind::column) {
      step.writer->write(values[step.column], out_);
    } else if (step.kind == Step::Kind::inner_rows || step.kind == Step::Kind::interleaved_rows) {
      return start_inner_rows(row);
    } else if (step.kind == Step::Kind::condition) {
      if (!is_present(step, values)) row.step += step.skipped_steps;
    } else {
      write_markup(step, values);
    }
  }
  open_.pop_back();
}

void RowWriter::write_markup(Step& step, std::span<const Value> values) {
  if (step.kind == Step::Kind::start_tag)
    return out_.start_element(step.tag->name(), step.tag->attributes_for(values));
  if (step.kind == Step::Kind::end_tag) return out_.end_element();
  if (step.kind == Step::Kind::line) return Lines(setting_.options).start_line(out_, depth_ + step.depth);
  if (step.kind == Step::Kind::constant) return write_constant(*step.node, out_);

  const Value& value = values[step.column];
  if (step.kind == Step::Kind::loose_content) return write_without_tags(*step.writer, value, out_);

  step.tag->attributes_for(values);
  const Presence& presence = step.node->presence;
  const bool has_nothing_to_keep =
      is_null(value) && step.depth > 0 && !step.tag->has_values() && !presence.is_nillable && !presence.flag;
  if (has_nothing_to_keep && setting_.options.nulls == Nulls::absent && step.writer->allows_null()) return;
  step.tag->write_round(*step.writer, value, out_);
}

bool RowWriter::is_present(const Step& step, std::span<const Value> values) {
  if (const std::optional<ColumnValue>& flag = step.node->presence.flag) {
    const Value& value = values[flag->index];
    const std::optional<bool> truth = is_null(value) ? false : cast(value, BooleanType{});
    if (!truth) throw misfit_error(value, BooleanType{}, ", as sql:if needs");
    return *truth;
  }
  return std::ranges::any_of(step.columns, [&](std::size_t column) { return !is_null(values[column]); }) ||
         std::ranges::any_of(step.inner,
                             [&](Plan* inner) { return spare_cursor(*inner).finds_rows(values); });
}

InnerCursor& RowWriter::spare_cursor(Plan& inner) {
  if (!inner_rows_) inner_rows_ = setting_.make_inner_rows();
  if (inner.spare_cursors.empty()) inner.spare_cursors.push_back(inner_rows_->make_cursor(inner.node));
  return *inner.spare_cursors.back();
}

std::unique_ptr<InnerCursor> RowWriter::start_cursor(Plan& inner, std::span<const Value> outer_row) {
  spare_cursor(inner).start(outer_row);
  std::unique_ptr<InnerCursor> cursor = std::move(inner.spare_cursors.back());
  inner.spare_cursors.pop_back();
  return cursor;
}

void RowWriter::start_inner_rows(OpenRow& row) {
  if (row.step->kind == Step::Kind::inner_rows) {
    row.cursor = start_cursor(*row.step->inner.front(), row.values);
    return;
  }
  for (Plan* inner : row.step->inner) row.cursors.push_back(start_cursor(*inner, row.values));
  row.latest = row.cursors.size();
}

/// Like `open_next_inner_row`, for the row with the least position among several cursors. A row without a
/// position comes last.
bool RowWriter::open_next_interleaved_row(OpenRow& row) {
  const std::vector<Plan*>& plans = row.step->inner;
  const bool is_first = row.latest == plans.size();
  std::optional<std::pair<Int128, std::size_t>> least;
  for (std::size_t i = 0; i < plans.size(); ++i) {
    std::unique_ptr<InnerCursor>& cursor = row.cursors[i];
    if ((is_first || i == row.latest) && !cursor->next())
      plans[i]->spare_cursors.push_back(std::exchange(cursor, nullptr));
    if (!cursor) continue;
    constexpr IntegerType positions{.bits = 64};
    const Value& value = cursor->row()[plans[i]->node.rows().position->index];
    const std::optional<Int128> position = is_null(value) ? std::nullopt : cast(value, positions);
    const std::pair candidate(position.value_or(max_value(positions)), i);
    least = std::min(least.value_or(candidate), candidate);
  }
  if (!least) {
    row.cursors.clear();
    ++row.step;
    return false;
  }
  row.latest = least->second;
  const InnerCursor& cursor = *row.cursors[row.latest];
  ++inner_row_count_;
  open_row(*plans[row.latest], cursor.row(), cursor.row_number(), row.depth + row.step->depth);
  return true;
}

/// If there is none, this moves `row` on to its next step. Otherwise `row` is no longer valid.
bool RowWriter::open_next_inner_row(OpenRow& row) {
  Plan& inner = *row.step->inner.front();
  if (row.cursor->next()) {
    ++inner_row_count_;
    open_row(inner, row.cursor->row(), row.cursor->row_number(), row.depth + row.step->depth);
    return true;
  }
  inner.spare_cursors.push_back(std::move(row.cursor));
  ++row.step;
  return false;
}

Position RowWriter::position_in_row() const {
  if (open_.empty()) return {.table = table_label(table()), .row = row_count_ + 1};
  const OpenRow& row = open_.back();
  const Step& step = *row.step;
  std::optional<std::size_t> column = step.tag ? step.tag->failed_column() : std::nullopt;
  if (!column && step.writer) column = step.column;
  const Table& own = row.plan->node.table();
  return {
      .table = table_label(own), .row = row.number, .column_name = column ? own.columns[*column].name : ""};
}

std::optional<std::vector<const Name*>> RowWriter::names() const {
  std::vector<const Name*> names;
  // Among a template's own namespaces, the writer may have to declare those of fields and of xsi:nil.
  static const std::array declarations{Name::declaration_of(""), Name::declaration_of("xsi")};
  if (node().namespace_uri) names = {&declarations.front(), &declarations.back()};
  for (const std::unique_ptr<Plan>& plan : plans_) {
    for (const Step& step : plan->steps) {
      if (step.tag) step.tag->list_names(names);
      const bool is_instruction = step.node != nullptr && step.node->as<LiteralInstruction>() != nullptr;
      if (is_instruction || (step.writer && !step.writer->list_names(names))) return std::nullopt;
    }
  }
  return names;
}

void RowWriter::add_counts_of(const RowWriter& other) {
  inner_row_count_ += other.inner_row_count_;
  for (std::size_t table = 0; table < losses_.size(); ++table) {
    std::vector<Losses>& ours = losses_[table].second;
    for (std::size_t i = 0; i < ours.size(); ++i) {
      ours[i].replaced += other.losses_[table].second[i].replaced;
      ours[i].nulled += other.losses_[table].second[i].nulled;
    }
  }
}

void RowWriter::report_losses(const DiagnosticHandler& on_warning) const {
  for (const auto& entry : losses_) {
    for (std::size_t i = 0; i < entry.second.size(); ++i) {
      const Column& column = entry.first->columns[i];
      const auto report = [&](std::uint64_t count, std::string_view what) {
        if (count == 0) return;
        warn(on_warning, {fmt::format("{} value(s) {}", count, what),
                          std::string(sqlstate::warning),
                          {.table = table_label(*entry.first), .column_name = column.name}});
      };
      report(entry.second[i].replaced, "had characters replaced by U+FFFD");
      report(entry.second[i].nulled, fmt::format("did not fit {} and became null", to_sql(column.type)));
    }
  }
}

}  // namespace sqlxml
