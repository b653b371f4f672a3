#pragma once

#include <map>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "mapping/internal/shape.hpp"

namespace sqlxml {

/// The prefix of the target namespace in the paths of keys. XPath ignores the default namespace.
inline constexpr std::string_view key_path_prefix = "t";

/// The XPaths of an identity constraint on the root element.
struct KeyPaths {
  std::string selector;
  std::vector<std::string> fields;
};

/// Finds the paths that select a table's rows and columns in the documents of a shape.
class KeyPathFinder {
 public:
  /// The arguments must outlive this.
  KeyPathFinder(const DocumentShape& shape, const MappingOptions& options);

  /// Returns the reason if no paths select exactly these columns, once for each row.
  std::variant<KeyPaths, std::string_view> find(const Table& table,
                                                std::span<const std::string> columns) const;

 private:
  std::optional<std::string> step_to(const ShapeNode& child) const;
  std::optional<std::string> selector_of(const RowsPath& path) const;
  std::optional<std::string> field_of(const ShapeNode& node, const Column& column, std::size_t index) const;

  const MappingOptions& options_;
  std::multimap<const Table*, RowsPath> paths_;
  std::set<const Table*> repeated_;
  std::set<const ShapeNode*> tree_roots_;  ///< The nodes whose content a recursion repeats.
  std::set<const ShapeNode*> namesakes_;   ///< The elements that have a sibling of the same name.
};

}  // namespace sqlxml
