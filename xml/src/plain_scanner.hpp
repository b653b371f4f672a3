#pragma once

#include <array>
#include <string>
#include <vector>

#include "base/internal/input_buffer.hpp"
#include "sqlxml/xml/limits.hpp"
#include "xml/internal/element_stack.hpp"
#include "xml/internal/recent_names.hpp"
#include "xml/internal/text_reader.hpp"
#include "xml/src/plain_syntax.hpp"

namespace sqlxml {

/// A fast reader for well-formed XML without a DOCTYPE. It hands anything else over to Xerces.
///
/// Why it exists. Xerces is too slow to feed a database, and this is several times as fast. But a second
/// complete parser would have to agree with Xerces on every rule and every message. So this one accepts only
/// a subset that is surely well-formed, and never reports malformed XML itself. The only error that it raises
/// is the limit on depth.
///
/// What it accepts:
///
///  - Tags, comments, processing instructions and CDATA sections of up to 4 MiB each. A name has up to
///    16 KiB, and a tag declares up to 256 namespaces.
///  - Text of any length, unless the end of the window cuts it just after a `]`.
///  - The five predefined entities, and character references of up to 12 bytes.
///
/// It is used only if `TextInput::plain_content` accepts the prolog. If the input must be a document, the
/// scanner leaves the end of the root element to Xerces, which then checks that no second root follows.
///
/// The hand-over. The scanner consumes a tag or a piece of text only once it has accepted all of it. At
/// anything else, such as an error or the end of the input inside an element, `read_some` returns `stopped`
/// and leaves the input just before that item. TextReader (text_reader.cpp) then does this:
///
///  1. It passes `open_tags()`, `line()` and `column()` to `TextInput::resume`.
///  2. It starts Xerces on the TextInput. Xerces first reads a synthetic root element (see TextInput) and a
///     replay of those start tags, which restores the open elements and their namespaces. Then it reads the
///     rest of the input.
///  3. It drops the events of the `depth()` replayed tags, since the handler has had them already.
///
/// Xerces counts lines and columns from the start of the replay, and `TextInput::position` maps them back to
/// the user's text.
///
///     the input:     <a xmlns="u"><b>1</b><c>&unknown;</c></a>
///     scanned:       <a xmlns="u"><b>1</b><c>
///     Xerces reads:  <wrapper><a xmlns="u"><c\n>&unknown;</c></a></wrapper>
///
/// The downsides. The hand-over is one-way, so all that follows it is read at Xerces's speed. The scanner
/// must count lines and columns as Xerces does. And a handler may see other positions than with Xerces, since
/// a run of text may be split into other `value` events, and a `leaf` has only the position of its end. A
/// test and a fuzz target compare this reader with Xerces alone.
class PlainScanner {
 public:
  enum class Outcome {
    read,     ///< Some events were delivered, and more may follow.
    ended,    ///< The input has ended, with no element open.
    stopped,  ///< Xerces must read the rest. Events before that point may have been delivered.
  };

  /// `input` is UTF-8, and is positioned after any XML declaration, at `column` of the first line.
  PlainScanner(InputBuffer& input, const TextReaderOptions& options, const ReadLimits& limits,
               std::uint64_t column)
      : input_(input),
        form_(options.form),
        controls_(options.control_references),
        limits_(limits),
        line_start_(input.offset() + 1 - column) {}

  Outcome read_some(XmlHandler& handler);

  /// The position just after the latest event. Columns count UTF-16 units, as they do in Xerces.
  std::uint64_t line() const { return line_; }
  std::uint64_t column() const { return input_.offset() - line_start_ + 1; }

  std::size_t depth() const { return open_.size(); }
  /// The start tags of the open elements, outermost first, with no attributes but their declarations.
  const std::string& open_tags() const { return open_tags_; }

 private:
  struct OpenElement {
    std::size_t tag_start;  ///< In `open_tags_`.
    std::size_t name_size;
  };

  struct Declaration {
    std::string_view prefix;
    std::string_view uri;
    std::string_view source;
  };

  /// Whether the input must be a document, and `depth` is outside its root element.
  bool is_outside_root(std::size_t depth) const { return depth == 0 && form_ == TextInput::Form::document; }

  // Each `read_` function gets the window of unread input. It either consumes one item and delivers its
  // events, or consumes nothing and returns false.
  bool read_leaf(std::string_view rest, XmlHandler& handler);
  bool read_indentation(std::string_view rest, XmlHandler& handler);
  bool read_text(std::string_view rest, XmlHandler& handler);
  bool read_markup(std::string_view rest, XmlHandler& handler);
  bool read_start_tag(std::string_view rest, XmlHandler& handler);
  bool read_end_tag(std::string_view rest, XmlHandler& handler);
  bool read_comment(std::string_view rest, XmlHandler& handler);
  bool read_cdata(std::string_view rest, XmlHandler& handler);
  bool read_instruction(std::string_view rest, XmlHandler& handler);

  template <class Take>
  auto take_widening(std::string_view& rest, Take take_item);
  const Name* find_leaf_name(std::string_view rest);
  const Name* resolve_names();
  const Name& resolve(RecentNames& names, std::string_view qualified, bool is_attribute);
  void advance_to(std::string_view rest);

  InputBuffer& input_;
  TextInput::Form form_;
  ControlReferences controls_;
  ReadLimits limits_;
  std::uint64_t line_ = 1;
  /// The offset at which the current line starts, shifted so that `column()` comes out in UTF-16 units.
  std::uint64_t line_start_;
  ElementStack elements_;
  std::vector<OpenElement> open_;
  std::string open_tags_;
  RecentNames element_names_;
  RecentNames attribute_names_;
  /// The name that last followed each, by the low bits of its id. They point into `element_names_`.
  std::array<const Name*, 256> successors_{};
  std::size_t previous_leaf_ = 0;  ///< An index into `successors_`.
  StartTag tag_;
  std::vector<Declaration> declarations_;  ///< Those in `tag_`.
  std::vector<Attribute> attributes_;
  std::string text_;
};

}  // namespace sqlxml
