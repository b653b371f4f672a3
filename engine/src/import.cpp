#include "sqlxml/engine/import.hpp"

#include "engine/src/import_job.hpp"

namespace sqlxml {

class Import::Job : public ImportJob {
 public:
  using ImportJob::ImportJob;
};

// NOLINTBEGIN(performance-unnecessary-value-param): the signatures are public.
Import::Import(std::string_view target, std::optional<XsdMapping> mapping, ImportOptions options)
    : job_(std::make_unique<Job>(target, ImportSchema{std::move(mapping)}, options)) {}

Import::Import(Sink& script, XsdMapping mapping, ImportOptions options)
    : job_(std::make_unique<Job>(script, ImportSchema{std::move(mapping)}, options)) {}
// NOLINTEND(performance-unnecessary-value-param)

Import::~Import() = default;

/// `load` and `commit` move the job into a local variable. So an exception destroys the job, which rolls the
/// transaction back.
std::unique_ptr<Import::Job> Import::take_job() {
  if (!job_) throw Error::usage("the import has ended");
  return std::move(job_);
}

void Import::load(ByteSource& document) {
  std::unique_ptr<Job> job = take_job();
  job->load(document);
  job_ = std::move(job);
}

ImportSummary Import::commit() { return take_job()->commit(); }

}  // namespace sqlxml
