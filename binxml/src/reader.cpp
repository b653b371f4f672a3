#include <deque>

#include "base/src/unicode.hpp"
#include "binxml/src/value_reader.hpp"
#include "xml/src/element_stack.hpp"
#include "xml/src/markup_rules.hpp"
#include "xml/src/value_run.hpp"

namespace sqlxml::binxml {
namespace {

class Reader final : public XmlReader {
 public:
  explicit Reader(ByteSource& source) : in_(source), values_(in_), file_(source.name()) {}

  bool read_some(XmlHandler& handler) override {
    try {
      token_offset_ = in_.offset();
      if (documents_.empty()) {
        read_header(handler);
      } else if (!in_.at_end()) {
        read_node(handler);
      } else {
        elements_.check_all_closed();
        if (documents_.size() > 1) throw Error("the input ends inside a nested document");
        return false;
      }
      return true;
    } catch (Error& error) {
      error.locate(position());
      throw;
    }
  }

  Position position() const override { return {.file = file_, .byte_offset = token_offset_}; }

 private:
  /// The outermost document, or one nested in it (2.1.9).
  struct Document {
    BinXmlVersion version;
    std::size_t base_depth;
    NameReader names{};
  };

  NameReader& names() { return documents_.back().names; }

  Token next_token() {
    token_offset_ = in_.offset();
    return static_cast<Token>(in_.byte());
  }

  bool next_is(Token token) { return !in_.at_end() && static_cast<Token>(in_.peek_byte()) == token; }

  std::optional<std::string> text_after(Token token) {
    if (!next_is(token)) return std::nullopt;
    next_token();
    return std::string(values_.textdata());
  }

  void read_header(XmlHandler& handler) {
    if (in_.bytes(signature.size()) != signature)
      throw Error("this is not MS-BINXML: it does not start with DF FF");
    const unsigned version = in_.byte();
    if (version > 2) throw Error(fmt::format("MS-BINXML has no version {}", version));
    if (in_.number<std::uint16_t>() != utf16_code_page) throw Error("the header's code page is not 1200");
    documents_.push_back({version == 2 ? BinXmlVersion::v2 : BinXmlVersion::v1, elements_.depth()});

    const std::optional<std::string> xml_version = text_after(Token::declaration);
    if (!xml_version) return;
    XmlDeclaration declaration{*xml_version, text_after(Token::encoding)};
    const unsigned standalone = in_.byte();
    if (standalone > 2) throw Error(fmt::format("the standalone byte is {}, not 0, 1 or 2", standalone));
    if (standalone != 0) declaration.standalone = standalone == 1;
    // Inside an element there is no place for a declaration.
    if (documents_.size() > 1) return;
    check_declaration(declaration);
    handler.declaration(declaration);
  }

  void read_node(XmlHandler& handler) {
    if (read_metadata()) return names().release_flushed();
    const Token token = next_token();
    switch (token) {
      case Token::element: return read_start_tag(handler);
      case Token::end_element:
        if (elements_.depth() == documents_.back().base_depth)
          throw Error("an element ends that was never started");
        elements_.leave();
        return handler.end_element();
      case Token::cdata: return read_cdata(handler);
      case Token::comment: return read_comment(handler);
      case Token::processing_instruction: return read_processing_instruction(handler);
      case Token::doctype: return read_doctype(handler);
      case Token::nest: return read_header(handler);
      case Token::end_nest: return end_nested_document();
      default: break;
    }
    const Atom atom = read_value(token);
    elements_.note_value(atom);
    handler.value(atom);
  }

  Atom read_value(Token token) {
    if (!is_value(token))
      throw Error(fmt::format("the token 0x{:02X} cannot stand here", static_cast<unsigned>(token)));
    return values_.read(token, documents_.back().version, names());
  }

  /// Takes one definition, flush or extension, if that is what comes next.
  bool read_metadata() {
    if (in_.at_end()) return false;
    switch (static_cast<Token>(in_.peek_byte())) {
      case Token::name_definition: names().define_name(*text_after(Token::name_definition)); return true;
      case Token::qname_definition: {
        next_token();
        const std::uint64_t namespace_uri = in_.varint(mb32_bits);
        const std::uint64_t prefix = in_.varint(mb32_bits);
        names().define_qname(namespace_uri, prefix, in_.varint(mb32_bits));
        return true;
      }
      case Token::flush_names:
        next_token();
        names().flush();
        return true;
      case Token::extension:
        next_token();
        in_.bytes(in_.varint(mb32_bits));
        return true;
      default: return false;
    }
  }

  void skip_metadata() {
    while (read_metadata()) {
    }
  }

  void read_start_tag(XmlHandler& handler) {
    const std::uint64_t element_offset = token_offset_;
    const Name& name = names().qname(in_.varint(mb32_bits));
    attributes_.clear();
    skip_metadata();
    if (next_is(Token::attribute)) read_attributes();
    token_offset_ = element_offset;
    handler.start_element(name, elements_.enter(name, attributes_));
    names().release_flushed();
  }

  void read_attributes() {
    for (Token token = next_token(); token != Token::end_attributes; skip_metadata(), token = next_token()) {
      if (token == Token::attribute) {
        attributes_.push_back({&names().qname(in_.varint(mb32_bits)), Text()});
        if (attribute_values_.size() < attributes_.size()) attribute_values_.emplace_back();
      } else {
        attribute_values_[attributes_.size() - 1].add(read_value(token));
      }
    }
    for (std::size_t i = 0; i < attributes_.size(); ++i) attributes_[i].value = attribute_values_[i].take();
  }

  void read_cdata(XmlHandler& handler) {
    // Chunks are joined before they are decoded, since one may end inside a surrogate pair.
    std::string utf16;
    for (Token token = Token::cdata; token != Token::cdata_end; token = next_token()) {
      if (token != Token::cdata) throw Error("a CDATA section has no end token");
      utf16 += in_.bytes(2 * in_.varint(mb32_bits));
    }
    std::string text;
    append_utf16_as_utf8(text, utf16);
    elements_.note_content();
    handler.cdata(Text(text));
  }

  void read_comment(XmlHandler& handler) {
    const Text text(values_.textdata());
    check_comment(text);
    handler.comment(text);
  }

  void read_processing_instruction(XmlHandler& handler) {
    const std::string_view target = names().name(in_.varint(mb32_bits));
    const Text data(values_.textdata());
    check_processing_instruction(target, data);
    handler.processing_instruction(target, data);
  }

  void read_doctype(XmlHandler& handler) {
    const Doctype doctype{std::string(values_.textdata()), text_after(Token::system_id),
                          text_after(Token::public_id), text_after(Token::subset)};
    if (documents_.size() > 1) return;  // Nor is there a place for a DOCTYPE.
    check_doctype(doctype);
    elements_.note_doctype();
    handler.doctype(doctype);
  }

  void end_nested_document() {
    if (documents_.size() == 1) throw Error("a nested document ends that was never started");
    if (elements_.depth() != documents_.back().base_depth)
      throw Error("a nested document ends inside an element");
    documents_.pop_back();
  }

  BinaryInput in_;
  ValueReader values_;
  std::string file_;
  std::uint64_t token_offset_ = 0;
  std::vector<Document> documents_;
  ElementStack elements_;
  std::vector<Attribute> attributes_;
  std::deque<ValueRun> attribute_values_;
};

}  // namespace
}  // namespace sqlxml::binxml

std::unique_ptr<sqlxml::XmlReader> sqlxml::make_binxml_reader(ByteSource& source) {
  return std::make_unique<binxml::Reader>(source);
}
