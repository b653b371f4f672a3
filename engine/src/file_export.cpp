#include "engine/src/file_export.hpp"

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
  ExportOutputs(const ExportFiles& files, std::size_t jobs) : xsd_goes_last_(files.xsd == "-") {
    if (files.xsd) xsd_.emplace(*files.xsd, job_count(jobs));
    if (files.document) document_.emplace(*files.document, job_count(jobs));
  }

  ExportSummary write(const Export& job) {
    if (xsd_) job.write_xsd(xsd_text_);
    if (xsd_ && !xsd_goes_last_) xsd_->write(xsd_text_.str());
    return document_ ? job.write_document(*document_) : ExportSummary{};
  }

  void commit() {
    if (xsd_goes_last_) xsd_->write(xsd_text_.str());
    if (xsd_) xsd_->close();
    if (document_) document_->close();
    // A signal waits until both files are renamed, so that a new document is never left beside an old XSD.
    const auto both_or_neither = ExitCleanup::put_off();
    if (xsd_) xsd_->commit();
    if (document_) document_->commit();
  }

 private:
  bool xsd_goes_last_;  ///< Set if it goes to standard output, from where it cannot be taken back.
  StringSink xsd_text_;
  std::optional<CompressingFile> xsd_;
  std::optional<CompressingFile> document_;
};

bool can_be_begun_again(const std::filesystem::path& output) {
  return !own_descriptor(output) && replaceable_target(output);
}

/// A shard gets no trial, since its types depend on rows that it never exports. Nor does a message of an
/// MC-NBFX session, since the session would keep the strings of a discarded one and never send them.
bool allows_trial(const ExportFiles& files, const ExportOptions& options) {
  return options.shard.count == 1 && !options.output.nbfx.session && files.document &&
         can_be_begun_again(*files.document) &&
         (!files.xsd || files.xsd == "-" || can_be_begun_again(*files.xsd));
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
