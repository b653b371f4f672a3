#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "mapping/internal/document_reader.hpp"
#include "mapping/internal/shape.hpp"

namespace sqlxml {

/// What to do with an element, an attribute or text that the shape does not have.
enum class Unmentioned { refuse, pass_over };

/// What another program's documents do that a shape cannot say. Any of the functions may be unset.
struct DocumentHabits {
  /// Whether an element or an attribute of this name is no data, if the shape does not have it.
  std::function<bool(const Name&)> is_no_data{};
  /// Whether the literal attributes of such elements always tell them apart, as in `<field name="id">`.
  std::function<bool(const Name&)> is_labelled{};
  /// The reader for a column's values, or an empty one if they are written as XML Schema says.
  std::function<ForeignValueReader(const Column&)> reader_for{};
  bool rows_need_attributes = false;   ///< An element of rows that has no attributes is then no row.
  bool has_text_outside_rows = false;  ///< Such text is then no data.
};

struct ShapedReadOptions {
  MappingOptions mapping{};
  Unmentioned unmentioned = Unmentioned::refuse;
  DiagnosticHandler on_warning{};
  /// The number after which a made-up key (made_up_keys.hpp) goes on in a column. If this is unset, it is 0.
  std::function<std::int64_t(const Table&, const Column&)> last_number{};
  DocumentHabits habits{};
};

/// Reads the rows of documents that have the shape of a template.
///
///     events ─▶ ChildMatcher ─▶ values ─▶ RowLinker ─▶ whole rows ─▶ RowCollector ─▶ batches
///               finds each                fills in the               keeps each table's rows together,
///               element's node            columns of joins           and drops repeats
///
/// Names must be exactly the shape's. Children may come in any order, unless only their order tells them
/// apart.
class ShapedReader {
 public:
  /// `shape` must outlive this.
  ShapedReader(const DocumentShape& shape, ShapedReadOptions options);
  ~ShapedReader();

  /// Sets MappingOptions::binxml1_dates for the next documents.
  void allow_binxml1_dates(bool is_allowed);

  /// Passes on the rows of the tables that take no part in any nesting. As for `read_mapped_document`,
  /// `on_rows` is called between the reader's events.
  void read(XmlReader& reader, const BatchHandler& on_rows);
  /// Passes on the other rows of all the documents, with a table before those that refer to it.
  void finish(const BatchHandler& on_rows);

 private:
  class Handler;

  std::unique_ptr<Handler> handler_;
};

}  // namespace sqlxml
