#include "sqlxml/engine/documents.hpp"

#include "binxml/internal/writer.hpp"
#include "engine/src/document_input.hpp"
#include "engine/src/writing.hpp"
#include "nbfx/internal/writer.hpp"
#include "sqlxml/schema/validator.hpp"

namespace sqlxml {
namespace {

std::unique_ptr<SplicingWriter> make_writer(Sink& sink, const OutputOptions& options, Version1Dates dates) {
  switch (options.format) {
    case Format::xml: return make_splicing_text_writer(sink);
    case Format::binxml:
      return binxml::make_splicing_writer(sink, {options.binxml_version, dates, options.binxml_text});
    case Format::nbfx: return nbfx::make_splicing_writer(sink, options.nbfx);
  }
  throw Error::usage("there is no such format");
}

}  // namespace

void write_whole(Sink& sink, const OutputOptions& options, Version1Dates dates,
                 const std::function<void(SplicingWriter&)>& produce) {
  const std::unique_ptr<SplicingWriter> writer = make_writer(sink, options, dates);
  try {
    produce(*writer);
    writer->events().finish();
  } catch (...) {
    writer->events().abandon();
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
              [&](SplicingWriter& writer) { document.copy_to(writer.events()); });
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
