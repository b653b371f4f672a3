#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/internal/input_buffer.hpp"
#include "sqlxml/xml/limits.hpp"
#include "xml/internal/element_stack.hpp"
#include "xml/internal/recent_names.hpp"

namespace sqlxml {

/// Reads the markup that exports are made of, several times as fast as Xerces: elements, attributes on one
/// line, text and the built-in references. It stops before anything else, right or wrong, so that Xerces
/// goes on from there and is the only judge of errors.
class PlainScanner {
 public:
  enum class Outcome { read, ended, stopped };

  /// `input` is UTF-8 past any XML declaration, whose size is `column` - 1.
  PlainScanner(InputBuffer& input, const ReadLimits& limits, std::uint64_t column)
      : input_(input), limits_(limits), line_start_(input.offset() + 1 - column) {}

  Outcome read_some(XmlHandler& handler);

  /// Just past the latest event. A column counts UTF-16 units, as in Xerces.
  std::uint64_t line() const { return line_; }
  std::uint64_t column() const { return input_.offset() - line_start_ + 1; }

  std::size_t depth() const { return open_.size(); }
  /// The start tags of the open elements.
  const std::string& open_tags() const { return open_tags_; }

 private:
  struct OpenElement {
    std::size_t tag_start;  ///< In `open_tags_`.
    std::size_t name_size;
  };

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
  std::uint64_t line_start_;  ///< The offset of the line, plus its bytes so far that are no column.
  ElementStack elements_;
  std::vector<OpenElement> open_;
  std::string open_tags_;
  RecentNames element_names_;
  RecentNames attribute_names_;
  std::vector<std::pair<std::string_view, std::string_view>> spelt_attributes_;
  std::vector<Attribute> attributes_;
  std::string text_;
};

enum class PlainMarkup {
  scanned,
  parsed,  ///< By Xerces alone, which is what the scanner is tested against.
};

std::unique_ptr<XmlReader> make_text_reader(ByteSource& source, const ReadLimits& limits,
                                            PlainMarkup plain_markup);

}  // namespace sqlxml
