#include "engine/src/clr_values.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/bytes.hpp"
#include "base/internal/sqlstate.hpp"
#include "clr/internal/value_decoder.hpp"
#include "mapping/internal/clr_text.hpp"
#include "mapping/internal/element_names.hpp"
#include "mapping/internal/element_writer.hpp"
#include "mapping/internal/tables.hpp"
#include "xml/internal/forwarding_handler.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml {
namespace {

/// The decoder's position is an offset inside the value. It goes into the message, so that the error's own
/// position can say where the value is.
Error undecodable(const Error& error, const SqlType& type, std::string_view advice, Position position = {}) {
  const Diagnostic& reason = error.diagnostic();
  return Error(
      fmt::format("the value is no {} ({}){}", type.is<RowType>() ? "UDT of this layout" : to_sql(type),
                  to_string({reason.message, {}, reason.position}), advice),
      sqlstate::data_exception, std::move(position));
}

class ClrColumnReader final : public RowReader {
 public:
  using Decoders = std::vector<std::pair<std::size_t, clr::ValueDecoder>>;

  ClrColumnReader(std::unique_ptr<RowReader> rows, const Table& table, Decoders decoders,
                  std::uint64_t rows_before, InvalidValues invalid_values)
      : rows_(std::move(rows)),
        table_(table),
        decoders_(std::move(decoders)),
        invalid_values_(invalid_values),
        row_number_(rows_before) {}

  void read(RowBatch& batch) override {
    rows_->read(batch);
    for (std::size_t row = 0; row < batch.row_count(); ++row) {
      ++row_number_;
      for (auto& [column, decoder] : decoders_)
        decode(batch.row(row)[column], table_.columns[column], decoder, batch);
    }
  }

 private:
  void decode(Value& value, const Column& column, clr::ValueDecoder& decoder, RowBatch& batch) const {
    try {
      value = decoder.decode(value, batch);
    } catch (const Error& error) {
      if (invalid_values_ == InvalidValues::error) {
        throw undecodable(error, column.type,
                          "; use --column-type to give the column another type, or --invalid-values null",
                          {.table = table_label(table_), .row = row_number_, .column_name = column.name});
      }
      // Bytes fit no CLR type, so the RowWriter will make this a null and count it as an invalid value.
      value = Bytes();
    }
  }

  std::unique_ptr<RowReader> rows_;
  const Table& table_;
  Decoders decoders_;
  InvalidValues invalid_values_;
  std::uint64_t row_number_;
};

/// Holds each start tag back, since the value that follows may add an attribute to it.
class UdtValueFilter final : public ForwardingHandler {
 public:
  UdtValueFilter(XmlHandler& next, SqlType type, clr::ValueDecoder decoder)
      : ForwardingHandler(next), next_(next), type_(std::move(type)), decoder_(std::move(decoder)) {}

  void start_element(const Name& name, std::span<const Attribute> attributes) override {
    write_held_tag();
    memory_.clear();
    names_.assign(1, name);
    names_.reserve(attributes.size() + 1);
    for (const Attribute& attribute : attributes)
      attributes_.push_back({&names_.emplace_back(*attribute.name), kept(attribute.value)});
  }

  void value(const Atom& atom) override {
    const Binary* udt = as_udt(atom);
    if (udt != nullptr && type_.is<RowType>()) return write_fields(udt->bytes);
    Atom decoded = udt == nullptr ? atom : kept(atom);
    const auto has_srid = [](const Attribute& attribute) {
      return attribute.name->qualified() == srid_attribute;
    };
    if (udt != nullptr && type_.is<SpatialType>() && !names_.empty() &&
        std::ranges::none_of(attributes_, has_srid)) {
      const std::string_view text = std::get<Text>(decoded).view();
      const ShapeText shape = *split_shape(text, *type_.as<SpatialType>());
      attributes_.push_back(text == "NULL" ? Attribute{&nil_, true} : Attribute{&srid_, shape.srid});
      decoded = text == "NULL" ? Text() : Text(shape.wkt);
    }
    write_held_tag();
    next_.value(decoded);
  }

  void end_element() override {
    write_held_tag();
    next_.end_element();
  }

  void cdata(Text text) override {
    write_held_tag();
    next_.cdata(text);
  }

  void comment(Text text) override {
    write_held_tag();
    next_.comment(text);
  }

  void processing_instruction(std::string_view target, Text data) override {
    write_held_tag();
    next_.processing_instruction(target, data);
  }

 private:
  static const Binary* as_udt(const Atom& atom) {
    const auto* binary = std::get_if<Binary>(&atom);
    return binary != nullptr && binary->is_udt ? binary : nullptr;
  }

  template <class Action>
  auto decoding(const Action& action) const {
    try {
      return action();
    } catch (const Error& error) {
      throw undecodable(error, type_, "");
    }
  }

  /// A copy that views `memory_`, so that it outlives the event. A UDT value is decoded on the way.
  Atom kept(const Atom& atom) {
    if (const Binary* udt = as_udt(atom))
      return Text(memory_.keep_text(decoding([&] { return decoder_.decode_as_text(udt->bytes); })));
    if (const auto* text = std::get_if<Text>(&atom)) return Text(memory_.keep_text(text->view()));
    const auto* binary = std::get_if<Binary>(&atom);
    return binary == nullptr
               ? atom
               : Binary{as_octets(memory_.keep_text(as_chars(binary->bytes))), binary->encoding};
  }

  void write_fields(Bytes bytes) {
    const MappingOptions options{.target_namespace =
                                     names_.empty() ? "" : std::string(names_.front().namespace_uri())};
    write_held_tag();
    const Members row = std::get<Members>(decoding([&] { return decoder_.decode(bytes, memory_); }));
    Losses losses;
    const std::vector<Field>& fields = type_.as<RowType>()->fields;
    for (std::size_t i = 0; i < fields.size(); ++i) {
      const std::unique_ptr<ElementWriter> writer = ElementWriter::plan(
          element_name(fields[i].name, options), fields[i].type, NullForm::absent, {options, losses, 0});
      writer->write(row.first[i], next_);
    }
  }

  void write_held_tag() {
    if (!names_.empty()) next_.start_element(names_.front(), attributes_);
    names_.clear();
    attributes_.clear();
  }

  XmlHandler& next_;
  SqlType type_;
  clr::ValueDecoder decoder_;
  Name srid_{srid_attribute};
  Name nil_{namespaces::xsi, "xsi", "nil"};
  RowBatch memory_{1};
  std::vector<Name> names_;  ///< Of the element that is held back, and then of its attributes.
  std::vector<Attribute> attributes_;
};

}  // namespace

std::unique_ptr<RowReader> decode_clr_columns(std::unique_ptr<RowReader> rows, const Table& table,
                                              std::uint64_t rows_before, InvalidValues invalid_values) {
  ClrColumnReader::Decoders decoders;
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    if (auto decoder = clr::ValueDecoder::for_type(table.columns[i].type))
      decoders.emplace_back(i, std::move(*decoder));
  }
  if (decoders.empty()) return rows;
  return std::make_unique<ClrColumnReader>(std::move(rows), table, std::move(decoders), rows_before,
                                           invalid_values);
}

std::unique_ptr<XmlHandler> decode_udt_values(XmlHandler& next, const SqlType& type) {
  std::optional<clr::ValueDecoder> decoder = clr::ValueDecoder::for_type(type);
  if (!decoder)
    throw Error::usage("--udt takes GEOMETRY, GEOGRAPHY, HIERARCHYID or UDT(FIELDS), not " + to_sql(type));
  return std::make_unique<UdtValueFilter>(next, type.underlying(), std::move(*decoder));
}

}  // namespace sqlxml
