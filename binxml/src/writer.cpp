#include "binxml/internal/writer.hpp"

#include "binxml/src/name_writer.hpp"
#include "binxml/src/value_writer.hpp"
#include "xml/internal/element_stack.hpp"
#include "xml/internal/markup_rules.hpp"
#include "xml/internal/value_run.hpp"

namespace sqlxml::binxml {
namespace {

class Writer final : public BinXmlWriter, public SplicingWriter {
 public:
  Writer(Sink& sink, const BinXmlOptions& options) : options_(options), out_(sink) { start_document(); }

  /// A fork of `outer`. It writes no header, and starts with the names that `outer` has defined.
  Writer(Sink& sink, const Writer& outer)
      : options_(outer.options_), out_(sink), names_(std::make_unique<NameWriter>(out_, *outer.names_)) {
    elements_.inherit(outer.elements_);
  }

  void declaration(const XmlDeclaration& declaration) override {
    check_declaration(declaration);
    elements_.note_declaration();
    put_text(Token::declaration, declaration.version);
    put_text(Token::encoding, declaration.encoding);
    char standalone = 0;
    if (declaration.standalone) standalone = *declaration.standalone ? 1 : 2;
    out_.put(standalone);
  }

  void doctype(const Doctype& doctype) override {
    check_doctype(doctype);
    elements_.note_doctype();
    run_.take();  // Drops any white space so far, which the grammar does not allow before a DOCTYPE.
    put_text(Token::doctype, doctype.name);
    put_text(Token::system_id, doctype.system_id);
    put_text(Token::public_id, doctype.public_id);
    put_text(Token::subset, doctype.internal_subset);
  }

  void start_element(const Name& name, std::span<const Attribute> attributes) override {
    attributes = elements_.enter(name, attributes);
    put_element(name);
    for (const Attribute& attribute : attributes) {
      put_reference(Token::attribute, names_->qname_index(*attribute.name));
      if (attribute.name->is_declaration()) {
        put_text(Token::sql_nvarchar, Text(to_string(attribute.value)));  // 2.1.7: it must be Unicode text.
      } else {
        put_value(out_, attribute.value, options_);
      }
    }
    if (!attributes.empty()) put_token(out_, Token::end_attributes);
  }

  void end_element() override {
    if (elements_.depth() == base_depth_) throw Error("an element ends that was never started");
    elements_.leave();
    end_run();
    put_token(out_, Token::end_element);
  }

  void leaf(const Name& name, const Atom& atom) override {
    if (!elements_.is_in_default_namespace(name)) return XmlWriter::leaf(name, atom);
    put_element(name);
    put_value(out_, atom, options_);
    put_token(out_, Token::end_element);
  }

  void value(const Atom& atom) override {
    elements_.note_value(atom);
    run_.add(atom);
  }

  void cdata(Text text) override {
    elements_.note_content();
    end_run();
    put_text(Token::cdata, text);
    put_token(out_, Token::cdata_end);
  }

  void comment(Text text) override {
    check_comment(text);
    elements_.note_misc();
    end_run();
    put_text(Token::comment, text);
  }

  void processing_instruction(std::string_view target, Text data) override {
    check_processing_instruction(target, data);
    elements_.note_misc();
    end_run();
    names_->flush_if_large();
    put_reference(Token::processing_instruction, names_->name_index(target));
    put_textdata(out_, data);
  }

  void start_nested_document() override {
    elements_.note_content();
    end_run();
    put_token(out_, Token::nest);
    outer_documents_.push_back({std::move(names_), base_depth_});
    start_document();
  }

  void end_nested_document() override {
    if (outer_documents_.empty()) throw Error("a nested document ends that was never started");
    if (elements_.depth() != base_depth_) throw Error("a nested document ends inside an element");
    end_run();
    put_token(out_, Token::end_nest);
    names_ = std::move(outer_documents_.back().names);
    base_depth_ = outer_documents_.back().base_depth;
    outer_documents_.pop_back();
  }

  // Values that are waiting in `run_` are written after the extension, since they must stay one value.
  void extension(Bytes bytes) override {
    put_token(out_, Token::extension);
    put_counted(out_, bytes);
  }

  void finish() override {
    elements_.check_all_closed();
    if (!outer_documents_.empty()) throw Error("the document ends inside a nested one");
    end_run();
    out_.flush();
  }

  void abandon() noexcept override {
    const auto unfinished_element = static_cast<char>(Token::element);
    out_.abandon({&unfinished_element, 1});
  }

  XmlWriter& events() override { return *this; }

  bool reserve_names(std::span<const Name* const> names) override {
    end_run();
    return names_->define_all(names);
  }

  std::unique_ptr<SplicingWriter> fork(Sink& sink) const override {
    return std::make_unique<Writer>(sink, *this);
  }

  void flush() override {
    end_run();
    out_.flush();
  }

  void splice(std::string_view bytes) override {
    end_run();
    out_.append(bytes);
  }

 private:
  struct OuterDocument {
    std::unique_ptr<NameWriter> names;
    std::size_t base_depth;
  };

  void start_document() {
    names_ = std::make_unique<NameWriter>(out_);
    base_depth_ = elements_.depth();
    out_.append(signature);
    out_.put(static_cast<char>(options_.version));
    out_.commit(store_little_endian(out_.reserve(sizeof utf16_code_page), utf16_code_page));
  }

  /// The grammar allows neighbouring values, but .NET refuses them, so each run is written as one.
  void end_run() {
    if (!run_.empty()) put_run();
  }

  [[gnu::noinline]] void put_run() { put_value(out_, run_.take(), options_); }

  void put_element(const Name& name) {
    end_run();
    names_->flush_if_large();
    put_reference(Token::element, names_->qname_index(name));
  }

  void put_reference(Token token, std::uint32_t index) {
    out_.commit(write_varint(write_token(out_.reserve(1 + max_varint_bytes), token), index));
  }

  void put_text(Token token, Text text) {
    put_token(out_, token);
    put_textdata(out_, text);
  }

  void put_text(Token token, const std::optional<std::string>& text) {
    if (text) put_text(token, Text(*text));
  }

  BinXmlOptions options_;
  OutputBuffer out_;
  std::unique_ptr<NameWriter> names_;
  std::size_t base_depth_ = 0;  ///< How many elements were open when the current nested document started.
  std::vector<OuterDocument> outer_documents_;
  ElementStack elements_;
  ValueRun run_;
};

}  // namespace

std::unique_ptr<SplicingWriter> make_splicing_writer(Sink& sink, const BinXmlOptions& options) {
  return std::make_unique<Writer>(sink, options);
}

}  // namespace sqlxml::binxml

std::unique_ptr<sqlxml::BinXmlWriter> sqlxml::make_binxml_writer(Sink& sink, const BinXmlOptions& options) {
  return std::make_unique<binxml::Writer>(sink, options);
}
