#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "mapping/internal/element_writer.hpp"
#include "mapping/internal/shape.hpp"
#include "sqlxml/mapping/row_batch.hpp"
#include "xml/internal/splicing_writer.hpp"

namespace sqlxml {

/// Writes the rows of one table. This is the only row loop of an export, whatever the format. The constructor
/// plans an ElementWriter for each column, so that `write` looks nothing up and allocates nothing for
/// ordinary values.
class RowWriter {
 public:
  /// `rows` is a node with the role Rows, which has `depth` elements round it. Each row's element gets
  /// `attributes`. All arguments must outlive this.
  RowWriter(const ShapeNode& rows, const MappingOptions& options, SplicingWriter& out, std::size_t depth,
            std::span<const Attribute> attributes);

  /// A writer of the same rows to another output, for a worker thread. Its counts start at zero.
  RowWriter(const RowWriter& other, SplicingWriter& out)
      : RowWriter(other.node_, other.options_, out, other.depth_, other.attributes_) {}

  const Table& table() const { return table_; }

  void write(const RowBatch& batch);

  /// Every element and attribute name that a row can contain. Unset if the values bring names of their own,
  /// as those of an XML column do.
  std::optional<std::vector<const Name*>> names() const;

  /// How many rows were written. An error's row number counts on from this.
  std::uint64_t row_count() const { return row_count_; }
  void set_row_count(std::uint64_t count) { row_count_ = count; }

  /// Adds a worker's counts of repaired and nulled values to ours.
  void add_losses_of(const RowWriter& other);
  /// Warns once for each column whose values were repaired, and once for each whose values became null.
  void report_losses(const DiagnosticHandler& on_warning) const;

 private:
  struct PlannedColumn {
    std::size_t index;  ///< In the table.
    std::unique_ptr<ElementWriter> writer;
  };

  const ShapeNode& node_;
  const Table& table_;
  const MappingOptions& options_;
  XmlHandler& out_;
  Name row_name_;
  std::size_t depth_;
  std::span<const Attribute> attributes_;
  Lines lines_;
  std::vector<Losses> losses_;  ///< For each column of the table. The writers point into it.
  std::vector<PlannedColumn> columns_;
  std::uint64_t row_count_ = 0;
};

}  // namespace sqlxml
