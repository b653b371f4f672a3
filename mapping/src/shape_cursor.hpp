#pragma once

#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "mapping/internal/document_reader.hpp"

namespace sqlxml {

/// Follows the elements of a document through a shape, as far down as the rows.
class ShapeCursor {
 public:
  /// Both arguments must outlive this. `make_missing_node` may be empty.
  ShapeCursor(const DocumentShape& shape, const NodeMaker& make_missing_node);

  struct Match {
    const ShapeNode* node;  ///< Null if the innermost open element has no such child.
    /// Whether the node was made just now. It may then have the address of an earlier one, which is gone.
    bool is_new = false;
  };

  /// The node for an element of this local name inside the open wrappers.
  Match find_child(std::string_view xml_name);

  void open(const ShapeNode& wrapper);
  void close() { open_.pop_back(); }

  /// The innermost open wrapper, or null at the top of the document.
  const ShapeNode* parent() const { return open_.empty() ? nullptr : open_.back(); }

  /// The identifiers of all nodes as deep as the parent's children, to suggest one for a misspelt name.
  std::vector<std::string> identifiers_at_this_depth() const;

  /// A table whose wrapper has not been opened yet, or null.
  const Table* missing_table() const { return unseen_tables_.empty() ? nullptr : *unseen_tables_.begin(); }

 private:
  struct MadeNode {
    std::vector<std::string> path;
    ShapeNode node;
  };

  void index(const ShapeNode* parent, const std::vector<ShapeNode>& children);
  Match make_child(std::string_view xml_name, std::string identifier);

  const DocumentShape& shape_;
  const NodeMaker& make_missing_node_;
  /// The shape's wrappers and rows, by their parent and their SQL identifier.
  std::map<std::pair<const ShapeNode*, std::string>, const ShapeNode*> children_;
  /// Only the latest made node of each depth is kept, so memory does not grow with a document's names.
  std::map<std::size_t, MadeNode> made_;
  std::vector<const ShapeNode*> open_;
  std::set<const Table*> unseen_tables_;
};

}  // namespace sqlxml
