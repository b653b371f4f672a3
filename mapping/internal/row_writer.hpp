#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "mapping/internal/element_writer.hpp"
#include "mapping/internal/shape.hpp"
#include "sqlxml/mapping/row_batch.hpp"
#include "xml/internal/splicing_writer.hpp"

namespace sqlxml {

/// The most elements that may be round a row. It leaves room below the readers' default limit on depth.
inline constexpr std::size_t max_row_depth = 9000;

/// The error for a row that is deeper.
Error too_deep(Position position = {});

/// Gives the rows of one inner node of a shape, for one outer row at a time.
class InnerCursor : public Interface {
 public:
  /// Whether any row belongs inside the outer one. The cursor must be started anew afterwards.
  virtual bool finds_rows(std::span<const Value> outer_row) = 0;

  virtual void start(std::span<const Value> outer_row) = 0;
  /// Moves to the next row that belongs inside the outer one. Returns false after the last.
  virtual bool next() = 0;
  /// Valid until the next call of `next`.
  virtual std::span<const Value> row() const = 0;
  /// The row's place in its table, from 1.
  virtual std::uint64_t row_number() const = 0;
};

/// One thread's access to the rows of the inner nodes.
class InnerRows : public Interface {
 public:
  /// Several cursors of one node may be open at once, since a tree needs one for each level. None may outlive
  /// this.
  virtual std::unique_ptr<InnerCursor> make_cursor(const ShapeNode& inner_rows) = 0;
};

using InnerRowsMaker = std::function<std::unique_ptr<InnerRows>()>;

/// Writes one outermost node of rows, with all that is inside it. This is the only row loop of an export,
/// whatever the format. The constructor plans a list of steps for each node of rows, so that `write` looks
/// nothing up and allocates nothing for ordinary values.
class RowWriter {
 public:
  /// All that this refers to must outlive the writer.
  struct Setting {
    const ShapeNode& rows;
    const MappingOptions& options;
    std::size_t depth;                        ///< How many elements are round the rows.
    std::span<const Attribute> declarations;  ///< For the element of each outermost row.
    const Recursions& recursions;
    const InnerRowsMaker& make_inner_rows;
    bool is_inline;  ///< Whether the rows stand in text, where no white space may be added.
  };

  RowWriter(const Setting& setting, SplicingWriter& out);
  /// A writer of the same rows to another output, for a worker thread. Its counts start at zero.
  RowWriter(const RowWriter& other, SplicingWriter& out) : RowWriter(other.setting_, out) {}
  RowWriter(const RowWriter&) = delete;
  RowWriter& operator=(const RowWriter&) = delete;
  ~RowWriter();

  const ShapeNode& node() const { return setting_.rows; }
  const Table& table() const { return node().table(); }

  bool has_inner_rows() const { return plans_.size() > 1; }

  void write(const RowBatch& batch);

  /// Every element and attribute name that a row can contain. Unset if the values bring names of their own,
  /// as those of an XML column do.
  std::optional<std::vector<const Name*>> names() const;

  /// How many outermost rows were written. An error's row number counts on from this.
  std::uint64_t row_count() const { return row_count_; }
  void set_row_count(std::uint64_t count) { row_count_ = count; }
  std::uint64_t inner_row_count() const { return inner_row_count_; }

  /// Adds a worker's counts of inner rows, and of repaired and nulled values, to ours.
  void add_counts_of(const RowWriter& other);
  /// Warns once for each column whose values were repaired, and once for each whose values became null.
  void report_losses(const DiagnosticHandler& on_warning) const;

 private:
  class Planner;
  struct Step;
  struct Plan;
  struct OpenRow;

  void open_row(Plan& plan, std::span<const Value> values, std::uint64_t number, std::size_t depth);
  void advance(OpenRow& row);
  void write_markup(Step& step, std::span<const Value> values);
  bool is_present(const Step& step, std::span<const Value> values);
  InnerCursor& spare_cursor(Plan& inner);
  std::unique_ptr<InnerCursor> start_cursor(Plan& inner, std::span<const Value> outer_row);
  void start_inner_rows(OpenRow& row);
  bool open_next_interleaved_row(OpenRow& row);
  bool open_next_inner_row(OpenRow& row);
  Position position_in_row() const;

  Setting setting_;
  MappingOptions inline_options_;  ///< The same options, without indentation.
  XmlHandler& out_;
  std::size_t depth_ = 0;  ///< Of the innermost open row. The depths of steps count from this.
  /// For each table, in the order in which the shape has them. The writers of columns point into these.
  std::vector<std::pair<const Table*, std::vector<Losses>>> losses_;
  std::unique_ptr<InnerRows> inner_rows_;     ///< Made when it is first needed.
  std::vector<std::unique_ptr<Plan>> plans_;  ///< The first is that of the outermost rows.
  std::vector<OpenRow> open_;
  std::uint64_t row_count_ = 0;
  std::uint64_t inner_row_count_ = 0;
};

}  // namespace sqlxml
