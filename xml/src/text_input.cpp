#include "xml/internal/text_input.hpp"

#include <algorithm>

#include "base/internal/ascii.hpp"
#include "xml/src/plain_syntax.hpp"
#include "xml/src/prolog.hpp"

namespace sqlxml {
namespace {

constexpr std::string_view wrapper_start =
    R"(<sqlxml-wrapper:fragment xmlns:sqlxml-wrapper="urn:sqlxml:fragment">)";
constexpr std::string_view wrapper_end = "</sqlxml-wrapper:fragment>";
constexpr std::string_view ebcdic_start = "\x4C\x6F\xA7\x94";  ///< `<?xm` in EBCDIC.

/// An XML declaration has the same bytes in the EBCDIC code pages, so any one of them can decode it.
std::string declared_ebcdic(InputBuffer& input) {
  std::string start;
  Transcoder("IBM037").append_as_utf8(start, input.peek(256));
  StringSource source(start);
  InputBuffer decoded(source);
  return peek_prolog(decoded).declaration.value_or(XmlDeclaration{}).encoding.value_or("IBM037");
}

std::string declared_encoding(InputBuffer& input) {
  if (input.peek(ebcdic_start.size()) == ebcdic_start) return declared_ebcdic(input);
  const std::optional<XmlDeclaration> declaration = peek_prolog(input).declaration;
  const std::string declared = to_upper(declaration.value_or(XmlDeclaration{}).encoding.value_or("UTF-8"));
  // A declaration that is readable as ASCII cannot be in UTF-16, though XML saved from a .NET string says so.
  return declared.starts_with("UTF-16") ? "UTF-8" : declared;
}

std::size_t drain(std::string_view& text, std::span<char> buffer) {
  const std::size_t size = text.copy(buffer.data(), buffer.size());
  text.remove_prefix(size);
  return size;
}

}  // namespace

bool looks_like_text_xml(std::string_view start) {
  using namespace std::string_view_literals;
  const std::size_t first = start.find_first_not_of(" \t\r\n\0\xEF\xBB\xBF\xFE\xFF"sv);
  return first == std::string_view::npos || start[first] == '<' || start.starts_with(ebcdic_start);
}

TextInput::TextInput(ByteSource& source, Form form, Encoding encoding) : input_(source) {
  const bool is_marked = input_.decode_marked();
  // Input in UTF-8 also goes through the decoder, because Xerces does not say where an invalid byte is.
  if (encoding == Encoding::detect)
    input_.decode_from(is_marked ? "UTF-8" : declared_encoding(input_.utf8()));
  InputBuffer& text = input_.utf8();
  Prolog prolog = peek_prolog(text);
  declaration_ = std::move(prolog.declaration);
  declaration_bytes_ = prolog.declaration_size;
  doctype_ = std::move(prolog.doctype);
  is_wrapped_ = form == Form::fragment && !doctype_;
  if (!is_wrapped_) return;

  head_ = text.peek(declaration_bytes_);
  text.skip(head_.size());
  wrapper_line_ = 1 + static_cast<std::uint64_t>(std::ranges::count(head_, '\n'));
  head_ += wrapper_start;
  unread_head_ = head_;
  unread_tail_ = wrapper_end;
}

std::size_t TextInput::read(std::span<char> buffer) {
  // Fill the whole buffer, since Xerces takes a short read in the middle of a character for the end of the
  // input.
  std::size_t filled = drain(unread_head_, buffer);
  while (filled < buffer.size()) {
    const std::size_t size = input_.utf8().read(buffer.subspan(filled));
    if (size == 0) return filled + drain(unread_tail_, buffer.subspan(filled));
    filled += size;
  }
  return filled;
}

InputBuffer* TextInput::plain_content() {
  InputBuffer& text = input_.utf8();
  const std::string_view declaration =
      is_wrapped_ ? std::string_view(head_).substr(0, declaration_bytes_) : text.peek(declaration_bytes_);
  if (doctype_ || (declaration_ && !is_plain_declaration(declaration))) return nullptr;
  if (!is_wrapped_) text.skip(declaration_bytes_);
  return &text;
}

void TextInput::resume(std::string_view open_tags, std::uint64_t line, std::uint64_t column) {
  // Put a line break before the last character of the replay, which has no other. However long the replay is,
  // the unread text then starts at line 2, column 2 of what Xerces reads, and `position` relies on that.
  head_.assign(is_wrapped_ ? wrapper_start : "").append(on_one_line(open_tags));
  if (head_.empty()) head_ = " ";
  head_.insert(head_.size() - 1, "\n");
  unread_head_ = head_;
  resumed_at_ = {line, column};
}

Position TextInput::position(std::uint64_t line, std::uint64_t column) const {
  if (resumed_at_) {
    const auto [first_line, first_column] = *resumed_at_;
    if (line < 2) return {.file = name(), .line = first_line, .column = first_column};  // Inside the replay.
    if (line == 2) return {.file = name(), .line = first_line, .column = first_column + column - 2};
    return {.file = name(), .line = first_line + line - 2, .column = column};
  }
  if (line == 0) return {.file = name()};
  const std::size_t wrapper_end_column = head_.size() - (head_.rfind('\n') + 1);
  if (line == wrapper_line_ && column > wrapper_end_column) column -= wrapper_start.size();
  return {.file = name(), .line = line, .column = column};
}

std::string TextInput::reword(const std::string& message) {
  if (!contains(message, "sqlxml-wrapper:")) return message;
  return contains(message, "expected end of tag") ? "an element ends that was never started"
                                                  : "the text ends inside markup";
}

}  // namespace sqlxml
