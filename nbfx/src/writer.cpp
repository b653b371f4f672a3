#include "nbfx/internal/writer.hpp"

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "nbfx/src/value_writer.hpp"
#include "xml/internal/element_stack.hpp"
#include "xml/internal/markup_rules.hpp"
#include "xml/internal/value_run.hpp"

namespace sqlxml::nbfx {
namespace {

/// The items as the values of an Array record. Unset unless all have one type that such a record allows.
std::optional<std::vector<FixedValue>> array_values(std::span<const Atom> items) {
  std::vector<FixedValue> values;
  for (const Atom& item : items) {
    const std::optional<FixedValue> value = fixed_value_of(item);
    if (!value || !is_array_type(value->type)) return std::nullopt;
    values.push_back(*value);
    if (value->type != values.front().type) return std::nullopt;
  }
  return values;
}

class Writer final : public NbfxWriter, public SplicingWriter {
 public:
  Writer(Sink& sink, const NbfxOptions& options) : strings_(sink, options), out_(strings_) {}

  void declaration(const XmlDeclaration& /*declaration*/) override { elements_.note_declaration(); }
  void doctype(const Doctype& /*doctype*/) override { throw Error("MC-NBFX cannot hold a DOCTYPE"); }

  void processing_instruction(std::string_view target, Text /*data*/) override {
    throw Error("MC-NBFX cannot hold the processing instruction " + quote_name(target));
  }

  void start_element(const Name& name, std::span<const Attribute> attributes) override {
    if (elements_.depth() == 0) note_root();
    attributes = elements_.enter(name, attributes);
    put_held_value();
    put_start_tag(name, attributes);
  }

  void end_element() override {
    elements_.leave();
    if (held_.empty()) {
      put_record(out_, Record::end_element);
    } else {
      put_value(out_, held_.take(), strings_, Then::end_element);
    }
    if (elements_.depth() == 0 && strings_.has_session()) end_message();
  }

  void leaf(const Name& name, const Atom& atom) override {
    if (!elements_.is_in_default_namespace(name)) return XmlWriter::leaf(name, atom);
    put_held_value();
    const std::string_view local_name = name.qualified();
    if (strings_.has_ids() || local_name.size() >= 0x80 || local_name == "xmlns") {
      put_name(element_records, name);
    } else {
      char* out = out_.reserve(2 + local_name.size());
      out[0] = static_cast<char>(Record::short_element);
      out[1] = static_cast<char>(local_name.size());
      out_.commit(copy_text(out + 2, local_name));
    }
    put_value(out_, atom, strings_, Then::end_element);
  }

  void value(const Atom& atom) override {
    const Text* text = std::get_if<Text>(&atom);
    if (elements_.depth() == 0 && text != nullptr && trim(text->view()).empty()) return;
    start_content();
    held_.add(atom);
  }

  void cdata(Text text) override { value(text); }

  void comment(Text text) override {
    check_comment(text);
    elements_.note_misc();
    put_held_value();
    put_record(out_, Record::comment);
    put_string(out_, text.view());
    has_loose_comment_ = true;
  }

  void list(std::span<const Atom> items) override {
    start_content();
    put_record(out_, Record::start_list);
    for (const Atom& item : items) put_value(out_, item, strings_);
    put_record(out_, Record::end_list);
  }

  void array(const Name& name, std::span<const Attribute> attributes, std::span<const Atom> items) override {
    const std::optional<std::vector<FixedValue>> values = array_values(items);
    if (values && !values->empty() && elements_.depth() > 0) return put_array(name, attributes, *values);
    for (const Atom& item : items) {
      start_element(name, attributes);
      value(item);
      end_element();
    }
  }

  void finish() override {
    elements_.check_all_closed();
    if (strings_.has_session() && has_root_ && has_loose_comment_) {
      throw Error("a message of a session ends with its root element, so no comment can follow");
    }
    out_.flush();
  }

  void abandon() noexcept override {
    const auto unfinished_element = static_cast<char>(Record::short_element);
    out_.abandon({&unfinished_element, 1});
  }

  XmlWriter& events() override { return *this; }

  /// In a session, how a name is encoded depends on all that was written before. And without a session, a row
  /// at the top level is the document's one root, so a second must be refused; a fork would not know of the
  /// first.
  bool reserve_names(std::span<const Name* const> /*names*/) override {
    return !strings_.has_session() && elements_.depth() > 0;
  }

  std::unique_ptr<SplicingWriter> fork(Sink& sink) const override {
    auto other = std::make_unique<Writer>(sink, strings_.options());
    other->elements_.inherit(elements_);
    return other;
  }

  void flush() override { out_.flush(); }
  void splice(std::string_view bytes) override { out_.append(bytes); }

 private:
  void note_root() {
    if (has_root_ && !strings_.has_session()) {
      throw Error(
          "an MC-NBFX document has one root element, so it cannot hold a forest; use another format, or "
          "--session for one message each");
    }
    has_root_ = true;
  }

  void end_message() {
    out_.flush();
    strings_.end_message();
    has_loose_comment_ = false;
  }

  void start_content() {
    if (elements_.depth() == 0) throw Error("an MC-NBFX document cannot hold text outside its root element");
    put_held_value();
  }

  void put_held_value() {
    if (!held_.empty()) put_run();
  }

  [[gnu::noinline]] void put_run() { put_value(out_, held_.take(), strings_); }

  void put_array(const Name& name, std::span<const Attribute> attributes,
                 std::span<const FixedValue> values) {
    start_content();
    put_record(out_, Record::array);
    put_start_tag(name, elements_.enter(name, attributes));
    end_element();
    put_record(out_, with_end(values.front().type));
    put_int31(out_, values.size());
    for (const FixedValue& value : values) out_.append({value.payload.data(), value.size});
  }

  void put_start_tag(const Name& name, std::span<const Attribute> attributes) {
    put_name(element_records, name);
    for (const Attribute& attribute : attributes) {
      if (attribute.name->is_declaration()) {
        const bool is_default = attribute.name->prefix().empty();
        put_prefixed(Record::short_xmlns, is_default ? "" : attribute.name->local_name(),
                     to_string(attribute.value));
      } else {
        put_name(attribute_records, *attribute.name);
        put_value(out_, attribute.value, strings_);
      }
    }
  }

  void put_name(const NameRecords& records, const Name& name) {
    const std::string_view prefix = name.prefix();
    if (name.local_name() == "xmlns")
      throw Error("MC-NBFX cannot hold the name " + quote_name(name.qualified()));
    if (prefix.size() != 1 || prefix[0] < 'a' || prefix[0] > 'z')
      return put_prefixed(records.first, prefix, name.local_name());
    const std::optional<std::uint32_t> id = strings_.name_id(name.local_name());
    put_record(out_, (id ? records.dictionary_a : records.plain_a) + (prefix[0] - 'a'));
    put_id_or_string(id, name.local_name());
  }

  void put_prefixed(Record first, std::string_view prefix, std::string_view string) {
    const std::optional<std::uint32_t> id = strings_.name_id(string);
    put_record(out_, variant_of(first, !prefix.empty(), id.has_value()));
    if (!prefix.empty()) put_string(out_, prefix);
    put_id_or_string(id, string);
  }

  void put_id_or_string(std::optional<std::uint32_t> id, std::string_view string) {
    if (id) return put_int31(out_, *id);
    put_string(out_, string);
  }

  StringWriter strings_;
  OutputBuffer out_;
  ElementStack elements_;
  ValueRun held_;  ///< The latest value, whose record depends on whether the element ends next.
  bool has_root_ = false;
  bool has_loose_comment_ = false;  ///< Whether a comment has come since the last message ended.
};

}  // namespace

std::unique_ptr<SplicingWriter> make_splicing_writer(Sink& sink, const NbfxOptions& options) {
  return std::make_unique<Writer>(sink, options);
}

}  // namespace sqlxml::nbfx

std::unique_ptr<sqlxml::NbfxWriter> sqlxml::make_nbfx_writer(Sink& sink, const NbfxOptions& options) {
  return std::make_unique<nbfx::Writer>(sink, options);
}
