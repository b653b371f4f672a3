#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "sqlxml/xml/events.hpp"
#include "xml/internal/text_leaf.hpp"

namespace sqlxml {

/// The side of a format's writer that lets several threads encode one document.
///
/// An XmlWriter has state: the open elements, the namespaces in scope, and in MS-BINXML a table of the names
/// so far. But rows are siblings, and each leaves that state as it found it. So a copy of the writer, a
/// *fork*, can encode a run of rows on another thread, and gives exactly the bytes that the original would.
/// The original then *splices* those bytes into its output without looking at them:
///
///     writer.reserve_names(names);         // before the first row
///     ...                                  // at least one row, through writer.events()
///     fork = writer.fork(memory);          // one for each thread
///     ...                                  // whole rows, through fork->events()
///     fork->flush();
///     writer.splice(bytes from memory);    // in the order of the rows
///
/// Two things could break the equality. MS-BINXML defines a name where it is first used and refers to it by
/// number afterwards, so `reserve_names` defines all names up front. And text XML leaves a start tag open
/// until it knows whether the element is empty, so the original must write the first row itself.
///
/// The writers of all three formats implement this. `make_splicing_text_writer`, and `make_splicing_writer`
/// in binxml/ and nbfx/, return them under this interface.
class SplicingWriter : public Interface {
 public:
  /// The writer itself.
  virtual XmlWriter& events() = 0;

  /// In text XML, a faster way to write many elements of this name. They must stand inside an element of
  /// the same namespace and prefix. Unset for the binary formats, and for a long name.
  virtual std::optional<TextLeaf<PaddedTags>> text_leaf(const Name& /*name*/) { return std::nullopt; }

  /// Announces every name that the coming rows can use. This may write bytes, so an export calls it even with
  /// one thread. Returns false if the rows cannot be encoded by forks, as in an MC-NBFX session.
  virtual bool reserve_names(std::span<const Name* const> names) = 0;

  /// A writer to `sink` for more siblings of the latest row, which may be at the top level of a fragment.
  /// They may use only the reserved names. `sink` must outlive the fork.
  virtual std::unique_ptr<SplicingWriter> fork(Sink& sink) const = 0;

  /// Called on a fork, between rows: passes all that it has encoded to its sink.
  virtual void flush() = 0;

  /// Called on the original: appends bytes from a fork. They may end anywhere, if the rest follows before the
  /// next event.
  virtual void splice(std::string_view bytes) = 0;
};

/// The writer of `make_text_writer`.
std::unique_ptr<SplicingWriter> make_splicing_text_writer(Sink& sink);

}  // namespace sqlxml
