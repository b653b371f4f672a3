#include "engine/src/document_input.hpp"

#include "engine/src/captures/formats.hpp"
#include "engine/src/captures/mysql_dump_source.hpp"
#include "engine/src/captures/stream_reader.hpp"
#include "engine/src/clr_values.hpp"

namespace sqlxml {

bool looks_like_document(std::string_view start) {
  using captures::Layers;
  StringSource source(start);
  Layers layers(source,
                start.size() < captures::sample_bytes ? Layers::Extent::whole : Layers::Extent::start);
  try {
    layers.unwrap({});
    const captures::Sample sample = layers.sample();
    return captures::is_surely_document(sample) || captures::detect_protocol(sample, {});
  } catch (const Error&) {
    return false;
  }
}

DocumentInput::DocumentInput(ByteSource& source, const InputOptions& options)
    : options_(options), layers_(source) {
  layers_.unwrap(options);
  protocol_ = captures::detect_protocol(layers_.sample(), options);
  // If the first message cannot be found, any binary format leaves the stream as it is for the reader.
  format_ = protocol_
                ? captures::peek_first_format(*protocol_, layers_.bytes(), options).value_or(Format::nbfx)
                : captures::detect_format(layers_, options);
}

InputBuffer& DocumentInput::bytes() {
  if (protocol_ && format_ == Format::xml) {
    layers_.push(captures::make_stream_text(*protocol_, layers_.bytes(), options_));
    protocol_.reset();
  }
  return layers_.bytes();
}

void DocumentInput::copy_to(XmlHandler& handler) {
  const std::unique_ptr<XmlHandler> filter =
      options_.udt_type ? decode_udt_values(handler, *options_.udt_type) : nullptr;
  make_reader()->read_all(filter ? *filter : handler);
}

std::unique_ptr<XmlReader> DocumentInput::make_reader(ControlReferences controls) {
  if (protocol_) return captures::make_stream_reader(*protocol_, layers_.bytes(), options_, controls);
  // Empty input is refused unless the format was given, since it usually comes from a failed command in a
  // pipe.
  if (!options_.format && bytes().peek(1).empty())
    throw Error("the input is empty", {}, {.file = bytes().name(), .byte_offset = 0});
  if (controls == ControlReferences::read && format_ == Format::xml &&
      captures::MysqlDumpSource::matches(bytes().peek(captures::sample_bytes)))
    layers_.push(std::make_unique<captures::MysqlDumpSource>(bytes()));
  return captures::make_format_reader(format_, bytes(), options_, {}, controls);
}

std::unique_ptr<captures::Messages> DocumentInput::open_messages(captures::RecordTrace trace) {
  if (!protocol_) return nullptr;
  return std::make_unique<captures::Messages>(*protocol_, layers_.bytes(), options_, std::move(trace));
}

std::unique_ptr<XmlReader> DocumentInput::make_reader(ByteSource& source, const TokenTrace& trace) const {
  return captures::make_format_reader(format_, source, options_, trace);
}

}  // namespace sqlxml
