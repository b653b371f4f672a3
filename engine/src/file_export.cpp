#include "engine/src/file_export.hpp"

#include <list>
#include <optional>

#include "base/compression/internal/compression.hpp"
#include "base/internal/exit_cleanup.hpp"
#include "base/internal/paths.hpp"
#include "engine/src/held_warnings.hpp"
#include "engine/src/jobs.hpp"
#include "sources/internal/internal_source.hpp"

namespace sqlxml {
namespace {

/// The open outputs of one export. Without `commit`, no file appears.
class ExportOutputs {
 public:
  ExportOutputs(const ExportFiles& files, std::size_t jobs) {
    if (files.xsd) descriptions_.emplace_back(*files.xsd, &Export::write_xsd, jobs);
    if (files.shape_template)
      descriptions_.emplace_back(*files.shape_template, &Export::write_template, jobs);
    if (files.document) document_.emplace(*files.document, job_count(jobs));
  }

  ExportSummary write(const Export& job) {
    for (Description& description : descriptions_) {
      (job.*description.write)(description.text);
      if (!description.goes_last) description.file.write(description.text.str());
    }
    return document_ ? job.write_document(*document_) : ExportSummary{};
  }

  void commit() {
    for (Description& description : descriptions_) {
      if (description.goes_last) description.file.write(description.text.str());
      description.file.close();
    }
    if (document_) document_->close();
    // A signal waits until all files are renamed, so that a new document is never left beside an old XSD.
    const auto all_or_none = ExitCleanup::put_off();
    for (Description& description : descriptions_) description.file.commit();
    if (document_) document_->commit();
  }

 private:
  /// An XSD or a template.
  struct Description {
    using Writer = void (Export::*)(Sink&) const;

    Description(const std::filesystem::path& path, Writer writer, std::size_t jobs)
        : file(path, job_count(jobs)), write(writer), goes_last(path == "-") {}

    CompressingFile file;
    Writer write;
    bool goes_last;  ///< Set if it goes to standard output, from where it cannot be taken back.
    StringSink text;
  };

  std::list<Description> descriptions_;
  std::optional<CompressingFile> document_;
};

bool can_be_begun_again(const std::filesystem::path& output) {
  return !own_descriptor(output) && replaceable_target(output);
}

/// Only whole tables are read in the way that checks postponed types. Other rows could differ from their
/// types unnoticed.
bool exports_whole_tables(const ExportOptions& options) {
  return options.shard.count == 1 && options.selection.where.empty() && options.shape.nest.empty() &&
         !options.shape.from_template;
}

/// A message of an MC-NBFX session gets no trial, since the session would keep the strings of a discarded one
/// and never send them.
bool allows_trial(const ExportFiles& files, const ExportOptions& options) {
  const auto is_safe = [](const std::optional<std::filesystem::path>& path) {
    return !path || path == "-" || can_be_begun_again(*path);
  };
  return exports_whole_tables(options) && !options.output.nbfx.session && files.document &&
         can_be_begun_again(*files.document) && is_safe(files.xsd) && is_safe(files.shape_template);
}

/// Returns nothing if the export has to be made again.
std::optional<ExportSummary> try_declared_types(InternalSource& source, const ExportFiles& files,
                                                const ExportOptions& options) {
  HeldWarnings warnings(options.on_warning);
  warnings.hold();
  ExportOptions trial = options;
  trial.on_warning = warnings.handler();
  // The user's callback may throw an Error to cancel the job. That is no reason to begin again.
  bool is_in_callback = false;
  trial.on_progress = [&](const Progress& progress) {
    is_in_callback = true;
    if (options.on_progress) options.on_progress(progress);
    is_in_callback = false;
  };

  ExportOutputs outputs(files, options.jobs);
  ExportSummary summary;
  try {
    const Export job(source, trial);
    if (!source.has_postponed_inspection()) warnings.release();
    summary = outputs.write(job);
  } catch (const Error&) {
    if (!is_in_callback && source.finish_inspection() == PreparedTypes::are_wrong) return std::nullopt;
    warnings.release();
    throw;
  } catch (...) {
    warnings.release();
    throw;
  }
  warnings.release();
  outputs.commit();
  return summary;
}

}  // namespace

ExportSummary write_files(Source& source, const ExportFiles& files, const ExportOptions& options) {
  InternalSource* internal = InternalSource::of(source);
  if (internal != nullptr && allows_trial(files, options) &&
      internal->postpone_inspection(options.mapping.invalid_values)) {
    if (const std::optional<ExportSummary> summary = try_declared_types(*internal, files, options))
      return *summary;
  }
  ExportOutputs outputs(files, options.jobs);
  const ExportSummary summary = outputs.write(Export(source, options));
  outputs.commit();
  return summary;
}

}  // namespace sqlxml
