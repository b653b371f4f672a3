#include "sqlxml/engine/file_jobs.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/paths.hpp"
#include "engine/src/document_input.hpp"
#include "engine/src/file_export.hpp"
#include "engine/src/jobs.hpp"
#include "engine/src/writing.hpp"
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

class WithoutDeclaration final : public ForwardingHandler {
 public:
  using ForwardingHandler::ForwardingHandler;
  void declaration(const XmlDeclaration& /*declaration*/) override {}
};

}  // namespace

ExportSummary export_to_files(std::string_view source, const ExportFiles& files, const ExportOptions& options,
                              const SourceOptions& source_options) {
  check_paths(source, files);
  SourceOptions for_this_job = source_options;
  for_this_job.script.wants_rows = files.document.has_value();
  if (!for_this_job.script.on_warning) for_this_job.script.on_warning = options.on_warning;
  return write_files(*open_source(source, for_this_job), files, options);
}

ImportSummary import_files(const ImportFiles& files, std::string_view target, const ImportOptions& options) {
  if (std::ranges::count(files.documents, "-") + (files.xsd == "-" ? 1 : 0) > 1)
    throw Error::usage("only one input can be standard input");
  if (target == "-" && !files.xsd) throw Error::usage("--into - needs --xsd");
  std::optional<XsdMapping> mapping;
  if (files.xsd) {
    InputFile xsd(*files.xsd);
    DecompressingSource plain(xsd);
    mapping = read_xsd(plain, options.on_warning);
  }
  std::optional<OutputFile> script;
  Import job = target == "-" ? Import(script.emplace("-"), std::move(*mapping), options)
                             : Import(target, std::move(mapping), options);
  for (const fs::path& path : files.documents) {
    InputFile document(path);
    job.load(document);
  }
  const ImportSummary summary = job.commit();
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
