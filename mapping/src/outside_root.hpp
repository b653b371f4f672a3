#pragma once

#include "mapping/internal/shape.hpp"

// The parts of a shape that a document and a template have alike.
namespace sqlxml {

/// Writes a Literal or an LiteralInstruction.
inline void write_constant(const ShapeNode& node, XmlHandler& out) {
  if (const auto* literal = node.as<Literal>()) {
    out.value(Text(literal->text));
  } else {
    out.processing_instruction(node.name, Text(node.as<LiteralInstruction>()->data));
  }
}

inline void write_on_lines(std::span<const ShapeNode> instructions, XmlHandler& out) {
  for (const ShapeNode& node : instructions) {
    write_constant(node, out);
    out.value(Text("\n"));
  }
}

inline void write_before_root(const DocumentShape& shape, XmlHandler& out) {
  if (shape.declaration) {
    out.declaration(*shape.declaration);
    out.value(Text("\n"));
  }
  if (shape.doctype) {
    out.doctype(*shape.doctype);
    out.value(Text("\n"));
  }
  write_on_lines(shape.before_root, out);
}

inline void write_after_root(const DocumentShape& shape, XmlHandler& out) {
  write_on_lines(shape.after_root, out);
}

}  // namespace sqlxml
