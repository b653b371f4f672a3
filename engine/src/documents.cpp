#include "sqlxml/engine/documents.hpp"

#include "engine/src/document_input.hpp"
#include "engine/src/writing.hpp"
#include "sqlxml/schema/validator.hpp"
#include "sqlxml/xml/text.hpp"

namespace sqlxml {
namespace {

std::unique_ptr<XmlWriter> make_writer(Sink& sink, const OutputOptions& options, Version1Dates dates) {
  if (options.format == Format::xml) return make_text_writer(sink);
  if (options.format == Format::nbfx) return make_nbfx_writer(sink, options.nbfx);
  return make_binxml_writer(sink, {options.binxml_version, dates, options.binxml_text});
}

}  // namespace

void write_whole(Sink& sink, const OutputOptions& options, Version1Dates dates,
                 const std::function<void(XmlWriter&)>& produce) {
  const std::unique_ptr<XmlWriter> writer = make_writer(sink, options, dates);
  try {
    produce(*writer);
    writer->finish();
  } catch (...) {
    writer->abandon();
    throw;
  }
}

std::optional<Format> format_of_path(const std::filesystem::path& path) {
  const std::string ending = to_upper(without_compression_ending(path).extension().string());
  if (ending == ".XML") return Format::xml;
  if (ending == ".BINXML") return Format::binxml;
  if (ending == ".NBFX") return Format::nbfx;
  return std::nullopt;
}

void convert(ByteSource& input, Sink& output, const OutputOptions& options,
             const InputOptions& input_options) {
  DocumentInput document(input, input_options);
  write_whole(output, options, Version1Dates::same_text,
              [&](XmlWriter& writer) { document.copy_to(writer); });
}

std::uint64_t validate(ByteSource& document, ByteSource& xsd, const DiagnosticHandler& on_error,
                       const InputOptions& options) {
  DecompressingSource plain_xsd(xsd);
  Validator validator(plain_xsd, options.limits);
  DocumentInput input(document, options);
  if (input.format() == Format::xml) return validator.validate(input.bytes(), on_error);
  return validator.validate(*input.make_reader(), on_error);
}

}  // namespace sqlxml
