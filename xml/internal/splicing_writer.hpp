#pragma once

#include <memory>
#include <span>

#include "sqlxml/xml/events.hpp"
#include "xml/internal/text_leaf.hpp"

namespace sqlxml {

/// A writer that lets other threads encode runs of whole elements, to the bytes that it would give them.
class SplicingWriter : public Interface {
 public:
  virtual XmlHandler& events() = 0;

  /// If this writes text: a faster way to an element without a prefix, inside one of the same namespace.
  virtual std::optional<TextLeaf> text_leaf(const Name& /*name*/) { return std::nullopt; }

  /// Announces every name of the elements to come. False if they cannot be encoded apart.
  virtual bool reserve_names(std::span<const Name* const> names) = 0;

  /// A writer of further elements here, after at least one. They may have only the reserved names.
  virtual std::unique_ptr<SplicingWriter> fork(Sink& sink) const = 0;

  /// For a fork: passes all that it was given to its sink.
  virtual void flush() = 0;

  /// Takes what a fork has written.
  virtual void splice(std::string_view bytes) = 0;
};

}  // namespace sqlxml
