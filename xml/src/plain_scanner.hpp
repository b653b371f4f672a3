#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/internal/input_buffer.hpp"
#include "sqlxml/xml/limits.hpp"
#include "xml/internal/element_stack.hpp"
#include "xml/internal/recent_names.hpp"

namespace sqlxml {

/// A fast reader for the simple markup that exports consist of. It hands anything else over to Xerces.
///
/// Why it exists. Xerces is too slow to feed a database, and this is several times as fast. But a second
/// complete parser would have to agree with Xerces on every rule and every message. So this one accepts only
/// a subset that is surely well-formed, and never reports malformed XML itself. The only error that it raises
/// is the limit on depth.
///
/// What it accepts:
///
///  - Start tags and empty-element tags that fit in its window of 16 KiB. Attributes are separated by spaces,
///    not by tabs or line breaks, and have no space round the `=`. Their values have no reference or
///    control character.
///  - End tags with no white space.
///  - Text, with the five predefined entities and with character references.
///
/// It is used only if the input has no DOCTYPE, and either no XML declaration or the usual one (see
/// `TextInput::plain_content`).
///
/// The hand-over. The scanner consumes a tag or a piece of text only once it has accepted all of it. At
/// anything else, such as a comment, a CDATA section, an error, or the end of the input inside an element,
/// `read_some` returns `stopped` and leaves the input just before that item. TextReader (text_reader.cpp)
/// then does this:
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
///     the input:     <a xmlns="u"><b>1</b><c><!-- note --></c></a>
///     scanned:       <a xmlns="u"><b>1</b><c>
///     Xerces reads:  <wrapper><a xmlns="u"><c\n><!-- note --></c></a></wrapper>
///
/// The downsides. The hand-over is one-way, so a single comment near the top leaves the whole document to
/// Xerces. The scanner must count lines and columns exactly as Xerces does. And the two may split a run of
/// text into different `value` events. A test and a fuzz target compare this reader with Xerces alone.
class PlainScanner {
 public:
  enum class Outcome {
    read,     ///< Some events were delivered, and more may follow.
    ended,    ///< The input has ended, with no element open.
    stopped,  ///< Xerces must read the rest. Events before that point may have been delivered.
  };

  /// `input` is UTF-8, and is positioned after any XML declaration, at `column` of the first line.
  PlainScanner(InputBuffer& input, const ReadLimits& limits, std::uint64_t column)
      : input_(input), limits_(limits), line_start_(input.offset() + 1 - column) {}

  Outcome read_some(XmlHandler& handler);

  /// The position just after the latest event. Columns count UTF-16 units, as they do in Xerces.
  std::uint64_t line() const { return line_; }
  std::uint64_t column() const { return input_.offset() - line_start_ + 1; }

  std::size_t depth() const { return open_.size(); }
  /// The start tags of the open elements, outermost first, exactly as they were in the input.
  const std::string& open_tags() const { return open_tags_; }

 private:
  struct OpenElement {
    std::size_t tag_start;  ///< In `open_tags_`.
    std::size_t name_size;
  };

  // Each `read_` function gets the window of unread input. It either consumes one item and delivers its
  // events, or consumes nothing and returns false.
  bool read_leaf(std::string_view rest, XmlHandler& handler);
  bool read_text(std::string_view rest, XmlHandler& handler);
  bool read_end_tag(std::string_view rest, XmlHandler& handler);
  bool read_start_tag(std::string_view rest, XmlHandler& handler);
  const Name* resolve_names(std::string_view element);
  const Name& resolve(RecentNames& names, std::string_view qualified, bool is_attribute);
  void advance(std::string_view consumed);

  InputBuffer& input_;
  ReadLimits limits_;
  std::uint64_t line_ = 1;
  /// The offset at which the current line starts, shifted so that `column()` comes out in UTF-16 units.
  std::uint64_t line_start_;
  ElementStack elements_;
  std::vector<OpenElement> open_;
  std::string open_tags_;
  RecentNames element_names_;
  RecentNames attribute_names_;
  std::vector<std::pair<std::string_view, std::string_view>> raw_attributes_;  ///< Names and values.
  std::vector<Attribute> attributes_;
  std::string text_;
};

/// What reads the markup that PlainScanner accepts.
enum class PlainMarkup {
  scanned,  ///< The scanner does, as usual.
  parsed,   ///< Xerces does. The tests use this as the reference for the scanner.
};

std::unique_ptr<XmlReader> make_text_reader(ByteSource& source, const ReadLimits& limits,
                                            PlainMarkup plain_markup);

}  // namespace sqlxml
