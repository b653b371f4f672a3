// Reads the structure of MC-NBFX. Start tags are in start_tag.cpp, and values in value_reader.cpp.

#include "nbfx/internal/reader.hpp"

#include "nbfx/src/start_tag.hpp"
#include "xml/internal/limit_checks.hpp"
#include "xml/internal/markup_rules.hpp"
#include "xml/internal/recent_names.hpp"

namespace sqlxml::nbfx {
namespace {

class Reader final : public XmlReader {
 public:
  Reader(ByteSource& source, const NbfxOptions& options, const ReadLimits& limits,
         const DiagnosticHandler& on_warning, const TokenTrace& trace)
      : in_(source, limits, trace),
        strings_(in_, options, on_warning),
        values_(in_, strings_),
        tag_(in_, strings_, values_),
        file_(source.name()) {}

  bool read_some(XmlHandler& handler) override {
    try {
      record_offset_ = in_.offset();
      if (items_left_ > 0) {
        read_array_item(handler);
      } else if (in_.at_end() && stage_ != Stage::after_table) {
        elements_.check_all_closed();
        return false;
      } else if (strings_.has_session() && stage_ == Stage::between_messages) {
        strings_.read_string_table();
        stage_ = Stage::after_table;
      } else {
        stage_ = Stage::in_message;
        read_record(handler);
      }
      return true;
    } catch (Error& error) {
      error.locate(position());
      throw;
    }
  }

  Position position() const override { return {.file = file_, .byte_offset = record_offset_}; }

 private:
  enum class Stage { between_messages, after_table, in_message };

  void read_record(XmlHandler& handler) {
    if (read_leaves(handler)) return;
    const Record record = next_record(in_);
    if (is_element(record)) {
      tag_.read(record, elements_);
      if (record == Record::short_element) remember(tag_.name());
      start_element(handler);
    } else if (is_text(record)) {
      const Atom atom = values_.read(record);
      if (ends_element(record) && elements_.depth() == 0) throw misplaced(record, "outside an element");
      handler.value(atom);
      if (ends_element(record)) end_element(handler);
    } else if (record == Record::end_element) {
      end_element(handler);
      in_.explain([&] { return name_of(record); });
    } else if (record == Record::comment) {
      const Text text(strings_.string());
      check_comment(text);
      in_.explain([&] { return describe_value(name_of(record), text); });
      handler.comment(text);
    } else if (record == Record::array) {
      read_array_head();
    } else {
      throw misplaced(record, "here");
    }
  }

  /// The fast path for the columns of a row: reads a run of elements that each have a name seen before, one
  /// value and no attributes. Returns false if the next element is not like that.
  bool read_leaves(XmlHandler& handler) {
    int count = 0;
    for (; count < max_leaves_at_once && !in_.is_traced() && elements_.depth() < in_.limits().max_depth;
         ++count) {
      const std::string_view rest = in_.unread();
      if (rest.size() < 2 || static_cast<Record>(rest[0]) != Record::short_element) break;
      const std::size_t name_size = octet(rest[1]);
      if (name_size >= 0x80 || rest.size() < name_size + 3) break;
      const Name* name = names_.find({&rest[2], name_size});
      const auto record = static_cast<Record>(rest[name_size + 2]);
      if (name == nullptr || !is_text(record) || !ends_element(record) ||
          !elements_.is_in_default_namespace(*name))
        break;
      in_.bytes(name_size + 3);
      record_offset_ = in_.offset() - 1;
      handler.leaf(*name, values_.read(record));
    }
    return count > 0;
  }

  void remember(const Name& name) {
    const Name* known = names_.find(name.qualified());
    if (known != nullptr && known->id() == name.id()) return;
    names_.shrink_if_large();
    names_.remember(name);
  }

  void start_element(XmlHandler& handler) {
    check_depth(elements_.depth() + 1, in_.limits());
    handler.start_element(tag_.name(), elements_.enter(tag_.name(), tag_.attributes()));
  }

  void end_element(XmlHandler& handler) {
    elements_.leave();
    handler.end_element();
    if (elements_.depth() == 0) stage_ = Stage::between_messages;
  }

  /// Reads an Array record (2.3.3) up to its first item.
  void read_array_head() {
    in_.explain([] { return name_of(Record::array); });
    const Record element = next_record(in_);
    if (!is_element(element)) throw misplaced(element, "at the start of an array");
    tag_.read(element, elements_);
    if (const Record end = next_record(in_); end != Record::end_element)
      throw misplaced(end, "after an array's element");
    in_.explain([] { return name_of(Record::end_element); });
    const Record type = next_record(in_);
    item_type_ = without_end(type);
    if (!is_text(type) || !ends_element(type) || !is_array_type(item_type_))
      throw misplaced(type, "as the type of an array");
    items_left_ = in_.varint(int31_bits);
    if (items_left_ == 0) throw Error("an array has no items");
    in_.explain([&] { return fmt::format("{} items of {}", items_left_, name_of(type)); });
  }

  void read_array_item(XmlHandler& handler) {
    --items_left_;
    const Atom atom = values_.read_payload(item_type_);
    in_.explain([&] { return describe_value("item", atom); });
    start_element(handler);
    handler.value(atom);
    end_element(handler);
  }

  BinaryInput in_;
  StringReader strings_;
  ValueReader values_;
  StartTag tag_;
  RecentNames names_;
  std::string file_;
  std::uint64_t record_offset_ = 0;
  ElementStack elements_;
  Stage stage_ = Stage::between_messages;
  Record item_type_ = Record::boolean;
  std::uint64_t items_left_ = 0;
};

}  // namespace

bool may_start_document(std::string_view start) {
  if (start.empty()) return false;
  const auto first = static_cast<Record>(start.front());
  return is_element(first) || first == Record::comment || first == Record::array;
}

std::unique_ptr<XmlReader> make_reader(ByteSource& source, const NbfxOptions& options,
                                       const ReadLimits& limits, const DiagnosticHandler& on_warning,
                                       const TokenTrace& trace) {
  return std::make_unique<Reader>(source, options, limits, on_warning, trace);
}

}  // namespace sqlxml::nbfx

std::unique_ptr<sqlxml::XmlReader> sqlxml::make_nbfx_reader(ByteSource& source, const NbfxOptions& options,
                                                            const ReadLimits& limits,
                                                            const DiagnosticHandler& on_warning) {
  return nbfx::make_reader(source, options, limits, on_warning, {});
}
