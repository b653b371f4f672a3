#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "base/internal/unicode_input.hpp"
#include "sqlxml/xml/events.hpp"

namespace sqlxml {

/// Whether an input that begins with `start` may be text XML: its first character, after any byte-order mark
/// and white space, is '<' or has not come yet.
bool looks_like_text_xml(std::string_view start);

/// Text XML made ready for the parser: in UTF-8, and with an element round it if it may be a fragment.
class TextInput final : public ByteSource {
 public:
  enum class Shape {
    document,
    fragment,  ///< Any content; but text with a DOCTYPE can only be a document.
  };
  enum class Encoding {
    detect,
    utf8,  ///< The text was decoded already, so its declaration is out of date.
  };
  static constexpr std::string_view wrapper_name = "fragment";

  TextInput(ByteSource& source, Shape shape, Encoding encoding = Encoding::detect);

  std::size_t read(std::span<char> buffer) override;
  std::string name() const override { return input_.name(); }

  const std::optional<XmlDeclaration>& declaration() const { return declaration_; }
  std::size_t declaration_bytes() const { return declaration_bytes_; }
  const std::optional<Doctype>& doctype() const { return doctype_; }
  bool is_wrapped() const { return is_wrapped_; }

  /// The text after the declaration, for a reader that goes before the parser. Null if the prolog has
  /// anything that the parser must see.
  InputBuffer* plain_content();

  /// Has the parser start at the place which that reader has reached, inside these start tags.
  void resume(std::string_view open_tags, std::uint64_t line, std::uint64_t column);

  /// Takes a place in what the parser read back to the user's text.
  Position position(std::uint64_t line, std::uint64_t column) const;

  /// A message of the parser, without any mention of the wrapper.
  static std::string reword(const std::string& message);

 private:
  UnicodeInput input_;
  std::optional<XmlDeclaration> declaration_;
  std::size_t declaration_bytes_ = 0;
  std::optional<Doctype> doctype_;
  bool is_wrapped_ = false;
  std::string head_;  ///< The declaration, then the wrapper's start tag.
  std::string_view unread_head_;
  std::string_view unread_tail_;
  std::uint64_t wrapper_line_ = 0;
  std::optional<std::pair<std::uint64_t, std::uint64_t>> resumed_at_;
};

}  // namespace sqlxml
