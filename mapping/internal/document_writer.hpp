#pragma once

#include <deque>
#include <functional>

#include "mapping/internal/element_writer.hpp"
#include "sqlxml/mapping/catalog.hpp"
#include "sqlxml/mapping/row_batch.hpp"

namespace sqlxml {

/// The plan for one table's rows, and the one row loop of every format.
class RowWriter {
 public:
  /// Each row is an element with `attributes` at `depth`. All arguments must outlive this.
  RowWriter(const Table& table, const MappingOptions& options, XmlHandler& out, std::size_t depth,
            std::span<const Attribute> attributes);

  /// The same plan, for another thread.
  RowWriter(const RowWriter& other, XmlHandler& out)
      : RowWriter(other.table_, other.options_, out, other.depth_, other.attributes_) {}

  void write(const RowBatch& batch);

  /// Every name that a row can have. Unset if that depends on its values.
  std::optional<std::vector<const Name*>> names() const;

  std::uint64_t row_count() const { return row_count_; }
  void set_row_count(std::uint64_t count) { row_count_ = count; }
  void add_losses_of(const RowWriter& other);
  void report_losses(const DiagnosticHandler& on_warning) const;

 private:
  const Table& table_;
  const MappingOptions& options_;
  XmlHandler& out_;
  Name row_name_;
  std::size_t depth_;
  std::span<const Attribute> attributes_;
  Lines lines_;
  std::deque<Losses> losses_;
  std::vector<std::unique_ptr<ElementWriter>> columns_;
  std::uint64_t row_count_ = 0;
};

/// Called for each table in turn, to pass all of its rows to the writer.
using RowSupplier = std::function<void(const Table&, RowWriter&)>;

/// The data part of the table, schema and catalog mappings.
void write_mapped_document(const MappedObject& object, const MappingOptions& options, XmlHandler& out,
                           const RowSupplier& supply_rows);

}  // namespace sqlxml
