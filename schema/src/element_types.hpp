#pragma once

#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "mapping/internal/shape.hpp"
#include "schema/src/type_definitions.hpp"

namespace sqlxml {

/// Writes the complex types for the elements of a shape.
///
/// A template can say things that XML Schema cannot. The types are then looser, so that they still allow
/// every document of the shape:
///
///  - Children of one parent that have one name must have one type. It allows what any of them may hold.
///  - A validator must know which declaration an element belongs to without looking ahead. If it could not,
///    the children may come in any order and number.
///  - One XSD declares one namespace. Elements and attributes of others are allowed by wildcards.
class ElementTypes {
 public:
  /// The arguments must outlive this. `column_types` must have defined the type of every column.
  ElementTypes(const DocumentShape& shape, const MappingOptions& options, XsdBuilder& xsd,
               TypeDefinitions& column_types);

  /// Writes the types of the root and of all below it, children first. Then writes the root's declaration,
  /// with `constraints` inside it.
  void write(const XsdBuilder::Content& constraints);

 private:
  /// One place of an element in the shape.
  struct Use {
    const ShapeNode* node;
    const ShapeNode*
        content;         ///< Has the attributes and the content. It is another node only in a recursion.
    const Table* table;  ///< Of the nearest rows.

    const Column* column() const;
  };
  /// The places that share a type.
  using Uses = std::vector<Use>;

  /// Children of one name that follow each other.
  struct Particle {
    std::string name;  ///< Empty for the wildcard. It starts with a colon if the element is unqualified.
    std::uint64_t min = 0;
    std::uint64_t max = 0;

    bool operator==(const Particle&) const = default;
  };

  struct Children {
    std::vector<Particle> particles;
    bool is_sequence = true;
    std::map<std::string, Uses> by_name;
  };

  Use use_of(const ShapeNode& node, const Table* outer) const;
  Particle particle_of(const Use& use) const;
  Children children_of(const Uses& uses) const;
  static bool is_deterministic(std::span<const Particle> particles);

  /// The column of one of the uses, if all have columns of one type.
  static const Column* shared_column(const Uses& uses);
  static bool is_simple_text(const Uses& uses);
  static bool needs_complex_type(const Uses& uses);
  static std::string key_of(const Uses& uses);

  void define(const Uses& uses);
  std::string new_type_name(const ShapeNode& node);
  void write_type(const Uses& uses, const std::string& name, const Children& children);
  void write_children(const Uses& uses, const Children& children);
  void write_attributes(const Uses& uses);
  void declare(const Uses& uses, XsdAttributes more, const XsdBuilder::Content& content = {});
  void annotate(const ShapeNode& node);

  const DocumentShape& shape_;
  const MappingOptions& options_;
  XsdBuilder& xsd_;
  TypeDefinitions& column_types_;
  Recursions recursions_;
  std::map<std::string, std::string> type_names_;  ///< By `key_of`.
  std::set<std::string> taken_names_;
};

}  // namespace sqlxml
