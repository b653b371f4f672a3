#include "engine/src/inferred_shape.hpp"

#include <algorithm>
#include <vector>

#include "base/internal/named_text.hpp"
#include "engine/src/captures/sample.hpp"
#include "mapping/internal/element_names.hpp"
#include "mapping/internal/standard_shape.hpp"
#include "mapping/internal/tables.hpp"

namespace sqlxml {
namespace {

constexpr std::size_t shape_sample_bytes = std::size_t{1} << 20U;
constexpr std::size_t max_table_depth = 3;                     // Inside a catalog and a schema.
constexpr std::size_t max_column_depth = max_table_depth + 2;  // Inside a row of that table.

/// The first of the deepest paths in a document, as SQL identifiers. It is likely to end in a column.
struct SamplePath {
  std::string root_namespace;
  std::vector<std::string> identifiers;
  bool is_repeated = false;  ///< Whether a later element has the same path.
};

class PathSampler final : public XmlHandler {
 public:
  const SamplePath& deepest() const { return deepest_; }

  void start_element(const Name& name, std::span<const Attribute> /*attributes*/) override {
    if (deepest_.identifiers.empty()) deepest_.root_namespace = name.namespace_uri();
    open_.push_back(identifier_of_element(name.local_name()));
    if (open_ == deepest_.identifiers) deepest_.is_repeated = true;
    if (open_.size() <= deepest_.identifiers.size() || open_.size() > max_column_depth) return;
    deepest_.identifiers = open_;
    deepest_.is_repeated = false;
  }

  void end_element() override { open_.pop_back(); }

 private:
  std::vector<std::string> open_;
  SamplePath deepest_;
};

/// An error ends the sample. The real reader will report it, unless it only came from the sample's end.
SamplePath sample_path(DocumentInput& input, const InputOptions& options) {
  PathSampler sampler;
  try {
    read_sample(input, options, [&](XmlReader& reader) { reader.read_all(sampler); });
  } catch (const Error&) {
    if (sampler.deepest().identifiers.empty()) throw;
  }
  return sampler.deepest();
}

enum class TableElement { holds_rows, is_a_row, does_not_fit };

/// What the element at `depth` of the path is, if it stands for `table`.
TableElement classify_element(const SamplePath& path, std::size_t depth, const Table& table) {
  const std::span<const std::string> below = std::span(path.identifiers).subspan(depth);
  if (below.empty()) {
    // An empty element is an empty table, unless it repeats. A root named "row" is a row of a query.
    const bool is_a_row = path.is_repeated || path.identifiers[0] == row_element;
    return is_a_row ? TableElement::is_a_row : TableElement::holds_rows;
  }
  const bool is_column = find_column(table, below[0]) != nullptr;
  // A column may be named "row" too, but then no element is inside it.
  if (below[0] == row_element && (!is_column || below.size() > 1)) return TableElement::holds_rows;
  return is_column ? TableElement::is_a_row : TableElement::does_not_fit;
}

}  // namespace

void read_sample(DocumentInput& input, const InputOptions& options,
                 const std::function<void(XmlReader&)>& read) {
  InputOptions for_sample = captures::for_trial(options);
  for_sample.format = input.format();
  NamedText sample(input.bytes().peek(shape_sample_bytes), input.bytes().name());
  read(*DocumentInput(sample, for_sample).make_reader(ControlReferences::read));
}

InferredShape::InferredShape(DocumentInput& input, const InputOptions& options,
                             const TableFinder& find_table) {
  const SamplePath path = sample_path(input, options);
  if (path.identifiers.empty()) return;  // A fragment without rows.
  root_name_ = path.identifiers.front();
  root_namespace_ = path.root_namespace;
  for (std::size_t depth = 1; depth <= std::min(max_table_depth, path.identifiers.size()); ++depth) {
    const Table* table = find_table(std::span(path.identifiers).first(depth));
    if (table == nullptr) continue;
    const TableElement element = classify_element(path, depth, *table);
    if (element == TableElement::does_not_fit) continue;
    table_depth_ = depth;
    tables_have_wrappers_ = element == TableElement::holds_rows;
    return;
  }
  has_found_table_ = false;
}

ShapeNode InferredShape::node_for_table(std::string_view xml_name, const Table& table) const {
  return tables_have_wrappers_ ? table_node(std::string(xml_name), table, {})
                               : rows_node(std::string(xml_name), table, {});
}

}  // namespace sqlxml
