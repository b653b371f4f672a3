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

/// Prepares text XML for Xerces: it decodes the text to UTF-8, and wraps a fragment in one root element.
///
/// The wrapper. Xerces parses only documents, but a forest of rows or an SQL value of the type XML may have
/// several roots, or text outside them. So `read` yields the XML declaration, then the start tag of a wrapper
/// element, the rest of the text, and the wrapper's end tag. Text with a DOCTYPE is never wrapped, since a
/// DOCTYPE cannot be inside an element.
///
/// The user must never see the wrapper. So the caller drops its two events if `is_wrapped`, passes Xerces's
/// positions through `position`, and passes its messages through `reword`.
class TextInput final : public ByteSource {
 public:
  enum class Form {
    document,
    fragment,  ///< Any XML content. Text with a DOCTYPE must still be a document.
  };
  enum class Encoding {
    detect,
    utf8,  ///< The text is UTF-8 already, whatever its declaration says.
  };
  static constexpr std::string_view wrapper_name = "fragment";

  TextInput(ByteSource& source, Form form, Encoding encoding = Encoding::detect);

  std::size_t read(std::span<char> buffer) override;
  std::string name() const override { return input_.name(); }

  const std::optional<XmlDeclaration>& declaration() const { return declaration_; }
  std::size_t declaration_bytes() const { return declaration_bytes_; }
  const std::optional<Doctype>& doctype() const { return doctype_; }
  bool is_wrapped() const { return is_wrapped_; }

  /// Returns the text after the declaration, for PlainScanner to read before Xerces starts. Returns null if
  /// Xerces must read the prolog, because it has a DOCTYPE or an unusual declaration.
  InputBuffer* plain_content();

  /// Prepares for Xerces to continue where PlainScanner stopped, which is at `line` and `column` of the
  /// user's text. `read` then yields any wrapper's start tag, `open_tags`, and the text that the scanner has
  /// not consumed. plain_scanner.hpp describes the whole hand-over.
  void resume(std::string_view open_tags, std::uint64_t line, std::uint64_t column);

  /// Maps a line and column that Xerces reports to the user's text, allowing for the wrapper and any replayed
  /// tags.
  Position position(std::uint64_t line, std::uint64_t column) const;

  /// Replaces a message of Xerces that mentions the wrapper by one that describes the user's mistake.
  static std::string reword(const std::string& message);

 private:
  UnicodeInput input_;
  std::optional<XmlDeclaration> declaration_;
  std::size_t declaration_bytes_ = 0;
  std::optional<Doctype> doctype_;
  bool is_wrapped_ = false;
  /// What `read` yields first: the declaration and the wrapper, or what `resume` replays.
  std::string head_;
  std::string_view unread_head_;
  std::string_view unread_tail_;
  std::uint64_t wrapper_line_ = 0;
  std::optional<std::pair<std::uint64_t, std::uint64_t>> resumed_at_;  ///< A line and a column.
};

}  // namespace sqlxml
