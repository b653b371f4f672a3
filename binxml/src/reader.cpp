// Reads the structure of MS-BINXML (section 2.1). Values are in value_reader.cpp, and names in
// name_reader.cpp.

#include "binxml/internal/reader.hpp"

#include <deque>

#include "base/internal/unicode.hpp"
#include "binxml/src/embedded_text.hpp"
#include "binxml/src/value_reader.hpp"
#include "xml/internal/element_stack.hpp"
#include "xml/internal/limit_checks.hpp"
#include "xml/internal/markup_rules.hpp"
#include "xml/internal/value_run.hpp"

namespace sqlxml::binxml {
namespace {

class Reader final : public XmlReader {
 public:
  Reader(ByteSource& source, const ReadLimits& limits, const TokenTrace& trace)
      : in_(source, limits, trace), values_(in_), file_(source.name()) {}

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
    std::size_t outer_name_bytes;
    NameReader names{};
  };

  NameReader& names() { return documents_.back().names; }

  std::size_t name_bytes() const {
    return documents_.empty() ? 0
                              : documents_.back().outer_name_bytes + documents_.back().names.table_bytes();
  }

  void explain(Token token) const {
    in_.explain([&] { return name_of(token); });
  }
  void explain(Token token, std::string_view text) const {
    in_.explain([&] { return fmt::format("{} {}", name_of(token), quote_value(text)); });
  }

  Token next_token() {
    token_offset_ = in_.offset();
    return static_cast<Token>(in_.byte());
  }

  bool next_is(Token token) { return !in_.at_end() && static_cast<Token>(in_.peek_byte()) == token; }

  std::optional<std::string> text_after(Token token) {
    if (!next_is(token)) return std::nullopt;
    next_token();
    return std::string(read_text(token));
  }

  std::string_view read_text(Token token) {
    const std::string_view text = values_.textdata();
    explain(token, text);
    return text;
  }

  const Name& read_qname(Token token) {
    const Name& name = names().qname(in_.varint(mb32_bits));
    in_.explain([&] { return fmt::format("{} {}", name_of(token), name.qualified()); });
    return name;
  }

  void read_header(XmlHandler& handler) {
    if (in_.bytes(signature.size()) != signature)
      throw Error("this is not MS-BINXML: it does not start with DF FF");
    const unsigned version = in_.byte();
    if (version > 2) throw Error(fmt::format("MS-BINXML has no version {}", version));
    if (in_.little_endian<std::uint16_t>() != utf16_code_page)
      throw Error("the header's code page is not 1200");
    check_depth(documents_.size(), in_.limits());
    documents_.push_back(
        {version == 2 ? BinXmlVersion::v2 : BinXmlVersion::v1, elements_.depth(), name_bytes()});
    in_.explain([&] { return fmt::format("header: version {}, code page {}", version, utf16_code_page); });

    const std::optional<std::string> xml_version = text_after(Token::declaration);
    if (!xml_version) return;
    XmlDeclaration declaration{*xml_version, text_after(Token::encoding)};
    const unsigned standalone = in_.byte();
    if (standalone > 2) throw Error(fmt::format("the standalone byte is {}, not 0, 1 or 2", standalone));
    in_.explain([&] {
      return fmt::format("standalone: {}", std::array{"not given", "yes", "no"}[standalone]);
    });
    if (standalone != 0) declaration.standalone = standalone == 1;
    // A nested document is delivered as content, where a declaration cannot occur.
    if (documents_.size() > 1) return;
    check_declaration(declaration);
    handler.declaration(declaration);
  }

  void read_node(XmlHandler& handler) {
    if (read_metadata()) return names().release_flushed();
    const Token token = next_token();
    switch (token) {
      case Token::element: return read_elements(handler);
      case Token::end_element:
        if (elements_.depth() == documents_.back().base_depth)
          throw Error("an element ends that was never started");
        elements_.leave();
        explain(token);
        return handler.end_element();
      case Token::cdata: return read_cdata(handler);
      case Token::comment: return read_comment(handler);
      case Token::processing_instruction: return read_processing_instruction(handler);
      case Token::doctype: return read_doctype(handler);
      case Token::xml_text: return read_xml_text(handler);
      case Token::nest: explain(token); return read_header(handler);
      case Token::end_nest: return end_nested_document();
      default: break;
    }
    const Atom atom = read_value(token);
    elements_.note_value(atom);
    handler.value(atom);
  }

  Atom read_value(Token token) {
    if (!is_value(token)) throw Error(fmt::format("the token {} cannot stand here", name_of(token)));
    Atom atom = values_.read(token, documents_.back().version, names());
    in_.explain([&] { return describe_value(name_of(token), atom); });
    return atom;
  }

  /// Reads one name definition, flush or extension. Returns false if the next token is none of those.
  bool read_metadata() {
    if (in_.at_end()) return false;
    const auto token = static_cast<Token>(in_.peek_byte());
    switch (token) {
      case Token::name_definition: define_name(); break;
      case Token::qname_definition: define_qname(); break;
      case Token::flush_names:
        explain(next_token());
        names().flush();
        break;
      case Token::extension:
        next_token();
        in_.value_bytes(in_.varint(mb32_bits));
        explain(token);
        break;
      default: return false;
    }
    check_name_bytes(name_bytes(), in_.limits());
    return true;
  }

  void define_name() {
    const Token token = next_token();
    const std::string_view name = values_.textdata();
    const std::size_t index = names().define_name(name);
    in_.explain([&] { return fmt::format("{} {} = {}", name_of(token), index, quote_value(name)); });
  }

  void define_qname() {
    const Token token = next_token();
    const std::uint64_t namespace_uri = in_.varint(mb32_bits);
    const std::uint64_t prefix = in_.varint(mb32_bits);
    const std::uint64_t local_name = in_.varint(mb32_bits);
    const std::size_t index = names().define_qname(namespace_uri, prefix, local_name);
    in_.explain([&] {
      return fmt::format("{} {} = namespace {}, prefix {}, local name {}", name_of(token), index,
                         quote_value(names().name(namespace_uri)), quote_value(names().name(prefix)),
                         quote_value(names().name(local_name)));
    });
  }

  void skip_metadata() {
    while (read_metadata()) {
    }
  }

  /// Reads an element whose token has been consumed. As a fast path for the columns of a row, it keeps going
  /// for as long as the elements have one value and no attributes.
  void read_elements(XmlHandler& handler) {
    check_depth(elements_.depth() + 1, in_.limits());
    for (int count = 1;; ++count) {
      const std::uint64_t element_offset = token_offset_;
      const Name& name = read_qname(Token::element);
      if (in_.at_end() || !is_value(static_cast<Token>(in_.peek_byte())) ||
          !elements_.is_in_default_namespace(name))
        return read_start_tag(name, element_offset, handler);
      const Atom atom = read_value(next_token());
      // Take the end token only if it is buffered, since a refill could move the bytes that `atom` views.
      if (!in_.take_buffered(static_cast<char>(Token::end_element))) {
        handler.start_element(name, elements_.enter(name, {}));
        return handler.value(atom);
      }
      explain(Token::end_element);
      handler.leaf(name, atom);
      if (count == max_leaves_at_once || !next_is(Token::element)) return;
      next_token();
    }
  }

  void read_start_tag(const Name& name, std::uint64_t element_offset, XmlHandler& handler) {
    attributes_.clear();
    skip_metadata();
    if (next_is(Token::attribute)) read_attributes();
    token_offset_ = element_offset;
    handler.start_element(name, elements_.enter(name, attributes_));
    names().release_flushed();
  }

  void read_attributes() {
    for (Token token = next_token(); token != Token::end_attributes; token = next_token()) {
      if (token == Token::attribute) {
        attributes_.push_back({&read_qname(token), Text()});
        if (attribute_values_.size() < attributes_.size()) attribute_values_.emplace_back();
      } else {
        ValueRun& run = attribute_values_[attributes_.size() - 1];
        run.add(read_value(token));
        check_value_bytes(run.joined_bytes(), in_.limits());
      }
      skip_metadata();
    }
    explain(Token::end_attributes);
    for (std::size_t i = 0; i < attributes_.size(); ++i) attributes_[i].value = attribute_values_[i].take();
  }

  void read_cdata(XmlHandler& handler) {
    // Chunks are joined before they are decoded, since one may end inside a surrogate pair.
    std::string utf16;
    for (Token token = Token::cdata; token != Token::cdata_end; token = next_token()) {
      if (token != Token::cdata) throw Error("a CDATA section has no end token");
      const std::size_t size = 2 * in_.varint(mb32_bits);
      check_value_bytes(utf16.size() + size, in_.limits());
      utf16 += in_.bytes(size);
      explain(token);
    }
    std::string text;
    append_utf16_as_utf8(text, utf16);
    explain(Token::cdata_end, text);
    elements_.note_content();
    handler.cdata(Text(text));
  }

  void read_xml_text(XmlHandler& handler) {
    if (!text_parser_) text_parser_ = std::make_unique<ContentParser>();
    read_embedded_text(read_text(Token::xml_text), *text_parser_, elements_, in_.limits(), handler);
  }

  void read_comment(XmlHandler& handler) {
    const Text text(read_text(Token::comment));
    check_comment(text);
    handler.comment(text);
  }

  void read_processing_instruction(XmlHandler& handler) {
    const std::string_view target = names().name(in_.varint(mb32_bits));
    const Text data(values_.textdata());
    check_processing_instruction(target, data);
    in_.explain([&] { return describe_value(fmt::format("PI {}", target), data); });
    handler.processing_instruction(target, data);
  }

  void read_doctype(XmlHandler& handler) {
    const Doctype doctype{std::string(read_text(Token::doctype)), text_after(Token::system_id),
                          text_after(Token::public_id), text_after(Token::subset)};
    if (documents_.size() > 1) return;  // A nested document is delivered as content, without its DOCTYPE.
    check_doctype(doctype);
    elements_.note_doctype();
    handler.doctype(doctype);
  }

  void end_nested_document() {
    if (documents_.size() == 1) throw Error("a nested document ends that was never started");
    if (elements_.depth() != documents_.back().base_depth)
      throw Error("a nested document ends inside an element");
    documents_.pop_back();
    explain(Token::end_nest);
  }

  BinaryInput in_;
  ValueReader values_;
  std::string file_;
  std::uint64_t token_offset_ = 0;
  std::vector<Document> documents_;
  ElementStack elements_;
  std::vector<Attribute> attributes_;
  std::deque<ValueRun> attribute_values_;
  std::unique_ptr<ContentParser> text_parser_;
};

}  // namespace

bool may_start_document(std::string_view start) { return start.starts_with(signature.front()); }

bool starts_with_header(std::string_view start) {
  return start.starts_with(signature) && start.size() > 4 &&
         load_little_endian<std::uint16_t>(&start[3]) == utf16_code_page;
}

std::unique_ptr<XmlReader> make_reader(ByteSource& source, const ReadLimits& limits,
                                       const TokenTrace& trace) {
  return std::make_unique<Reader>(source, limits, trace);
}

}  // namespace sqlxml::binxml

std::unique_ptr<sqlxml::XmlReader> sqlxml::make_binxml_reader(ByteSource& source, const ReadLimits& limits) {
  return binxml::make_reader(source, limits, {});
}
