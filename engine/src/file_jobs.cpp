#include "sqlxml/engine/file_jobs.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/paths.hpp"
#include "engine/src/document_input.hpp"
#include "engine/src/file_export.hpp"
#include "engine/src/import_job.hpp"
#include "engine/src/jobs.hpp"
#include "engine/src/writing.hpp"
#include "sources/internal/internal_source.hpp"
#include "sqlxml/base/file.hpp"
#include "xml/internal/forwarding_handler.hpp"

namespace sqlxml {
namespace {

namespace fs = std::filesystem;

fs::path as_output(const fs::path& path) { return path == "-" ? "/dev/stdout" : path; }

void check_different(const std::optional<fs::path>& a, const std::optional<fs::path>& b,
                     std::string_view both) {
  if (!a || !b) return;
  const fs::path first = as_output(*a);
  const fs::path second = as_output(*b);
  if ((first == second && first != "/dev/null") || is_same_file(first, second))
    throw Error::usage(fmt::format("{} need different paths", both));
}

void check_paths(std::string_view source, const ExportFiles& files) {
  for (const std::optional<fs::path>& output : {files.document, files.xsd, files.shape_template}) {
    if (!output) continue;
    // A path such as /dev/fd/5 must be open now. Otherwise a file that we open later could get that
    // descriptor, and be written to in its place. Opening the path throws if it is not.
    if (own_descriptor(*output)) {
      const OutputFile opened(*output);
    }
    // The log of an SQLite database is as much the input as its main file.
    for (const std::string_view ending : {"", "-wal", "-shm", "-journal"}) {
      refuse_to_overwrite(fmt::format("{}{}", source, ending), *output);
    }
  }
  check_different(files.document, files.xsd, "the document and the XSD");
  check_different(files.document, files.shape_template, "the document and the template");
  check_different(files.xsd, files.shape_template, "the XSD and the template");
}

/// Whether only a template is wanted, and no option says what it should be.
bool asks_for_own_template(const ExportFiles& files, const ExportOptions& options) {
  const Selection& selection = options.selection;
  const ShapeOptions& shape = options.shape;
  const bool has_selection = !selection.tables.empty() || !selection.schemas.empty() || selection.query ||
                             !selection.excluded_tables.empty() || !selection.excluded_columns.empty() ||
                             !selection.where.empty();
  const bool has_shape = !shape.nest.empty() || shape.attributes || shape.root || shape.row ||
                         shape.from_template || options.mapping.forest ||
                         !options.mapping.target_namespace.empty();
  return files.shape_template && !files.document && !files.xsd && !has_selection && !has_shape;
}

/// Returns false if the source has no shape of its own.
bool write_own_template(Source& source, const fs::path& path) {
  const InternalSource* internal = InternalSource::of(source);
  StringSink text;
  if (internal == nullptr || !internal->write_own_template(text)) return false;
  CompressingFile file(path, 1);
  file.write(text.str());
  file.commit();
  return true;
}

class WithoutDeclaration final : public ForwardingHandler {
 public:
  using ForwardingHandler::ForwardingHandler;
  void declaration(const XmlDeclaration& /*declaration*/) override {}
};

}  // namespace

ExportSummary export_to_files(std::string_view source, const ExportFiles& files, const ExportOptions& options,
                              const SourceOptions& source_options) {
  check_paths(source, files);
  if (source_options.document.xsd) check_paths(source_options.document.xsd->native(), files);
  SourceOptions for_this_job = source_options;
  for_this_job.script.wants_rows = files.document.has_value();
  if (!for_this_job.script.on_warning) for_this_job.script.on_warning = options.on_warning;
  if (!for_this_job.document.input.on_warning) for_this_job.document.input.on_warning = options.on_warning;
  const std::unique_ptr<Source> opened = open_source(source, for_this_job);
  if (asks_for_own_template(files, options) && write_own_template(*opened, *files.shape_template)) return {};
  return write_files(*opened, files, options);
}

ImportSummary import_files(const ImportFiles& files, std::string_view target, const ImportOptions& options) {
  if (std::ranges::count(files.documents, "-") + (files.xsd == "-" ? 1 : 0) > 1)
    throw Error::usage("only one input can be standard input");

  ImportSchema schema = files.xsd ? ImportSchema::read(*files.xsd, options) : ImportSchema{};
  std::optional<OutputFile> script;
  ImportJob job = target == "-" ? ImportJob(script.emplace("-"), std::move(schema), options)
                                : ImportJob(target, std::move(schema), options);
  for (const fs::path& path : files.documents) {
    InputFile document(path);
    job.load(document, path);
  }
  ImportSummary summary = job.commit();
  if (script) script->commit();
  return summary;
}

void convert_files(const std::vector<fs::path>& inputs, const fs::path& output, const OutputOptions& options,
                   const InputOptions& input_options) {
  for (const fs::path& input : inputs) refuse_to_overwrite(input, output);
  CompressingFile out(output, usable_cores());
  write_whole(out, options, Version1Dates::same_text, [&](SplicingWriter& splicing_writer) {
    XmlHandler& writer = splicing_writer.events();
    WithoutDeclaration without_declaration(writer);
    for (const fs::path& input : inputs) {
      const bool is_first = &input == inputs.data();
      if (!is_first) writer.value(Text("\n"));
      InputFile file(input);
      DocumentInput(file, input_options).copy_to(is_first ? writer : without_declaration);
    }
  });
  out.commit();
}

}  // namespace sqlxml
