#pragma once

#include <compare>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "sqlxml/base/scalars.hpp"

namespace sqlxml {

/// SQL Server's hierarchyid (MS-SSCLRT 2.2): a node of a tree, named by a path such as /1/-2.18/.
class HierarchyId {
 public:
  /// The root, whose path is / and which has no bytes.
  HierarchyId() = default;

  /// Decodes the bytes that SQL Server stores. Throws if they are malformed.
  static HierarchyId decode(Bytes bytes);
  static HierarchyId from_path(std::string_view path);

  std::vector<std::byte> encode() const { return bytes_; }
  std::string to_path() const;

  /// 0 for the root.
  std::size_t level() const;
  /// Returns nullopt for the root.
  std::optional<HierarchyId> parent() const;
  /// As in SQL Server, a node is its own descendant.
  bool is_descendant_of(const HierarchyId& ancestor) const;

  /// Depth-first order, which is also that of the bytes.
  // NOLINTNEXTLINE(modernize-use-nullptr): the 0 is in the comparison that the compiler writes.
  std::strong_ordering operator<=>(const HierarchyId&) const = default;

 private:
  explicit HierarchyId(std::vector<std::byte> bytes) : bytes_(std::move(bytes)) {}

  std::vector<std::byte> bytes_;
};

}  // namespace sqlxml
