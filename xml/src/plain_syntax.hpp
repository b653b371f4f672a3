#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/internal/arena.hpp"
#include "sqlxml/xml/atom.hpp"
#include "xml/internal/text_reader.hpp"

// The syntax of the single items that PlainScanner reads. Each `take_` function consumes one item from the
// front of `text`, and fails if the item is malformed or cut short. Markup that is cut short leaves `text`
// empty.
namespace sqlxml {

/// The most bytes that a reference may have.
inline constexpr std::size_t longest_reference_bytes = 12;

/// Its names are not checked yet. Its views point into the input or into `decoded_values`.
struct StartTag {
  struct Attribute {
    std::string_view name;
    Text value;
    std::string_view source;  ///< The name and the value, as they are written.
  };

  std::string_view name;
  std::vector<Attribute> attributes;
  bool is_empty = false;
  Arena decoded_values;
};

struct Instruction {
  std::string_view target;
  Text data;
};

/// Whether this is a well-formed declaration of XML 1.0, on one line and with no space round an `=`.
bool is_plain_declaration(std::string_view text);

/// Appends the character of a predefined entity or a character reference. It fails at any other reference.
bool take_reference(std::string_view& text, std::string& out, ControlReferences controls);
/// Checks text whose references have been replaced. `source` is that text as it was written.
std::optional<Text> decoded_text(std::string_view decoded, std::string_view source,
                                 ControlReferences controls);

bool take_end_tag(std::string_view& text, std::string_view name);

// These use `scratch` for text that must be decoded. A Text that they return may point into it.
bool take_start_tag(std::string_view& text, StartTag& tag, std::string& scratch, ControlReferences controls);
std::optional<Text> take_comment(std::string_view& text, std::string& scratch);
std::optional<Text> take_cdata(std::string_view& text, std::string& scratch);
std::optional<Instruction> take_instruction(std::string_view& text, std::string& scratch);

/// Replaces each line end by one space, which leaves the meaning of a start tag as it is (XML 1.0, 3.3.3).
std::string on_one_line(std::string_view tags);

}  // namespace sqlxml
