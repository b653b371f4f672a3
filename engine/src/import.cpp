#include "sqlxml/engine/import.hpp"

#include <map>
#include <set>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "engine/src/document_form.hpp"
#include "engine/src/load_plan.hpp"
#include "engine/src/open_target.hpp"
#include "sources/dialects/internal/postgres_text.hpp"
#include "sources/script/internal/script_target.hpp"

namespace sqlxml {

class Import::Job {
 public:
  Job(std::unique_ptr<Target> target, Existence existence, std::optional<XsdMapping> mapping,
      ImportOptions options)
      : target_(std::move(target)), mapping_(std::move(mapping)), options_(std::move(options)) {
    if (mapping_) destinations_ = prepare_tables(mapping_->object, *target_, existence, options_);
  }

  void load(ByteSource& document) {
    const auto on_rows = [&](const Table& table, const RowBatch& batch) {
      write(destinations_.at(&table), batch);
    };
    if (mapping_) {
      read_rows(document, *mapping_, on_rows, options_.input);
    } else {
      DocumentInput input(document, options_.input);
      const DocumentPlan plan = plan_from_target(input);
      read_mapped_document(*input.make_reader(), plan, on_rows);
    }
    finish_table();
  }

  ImportSummary commit() {
    target_->commit();
    ImportSummary summary;
    for (const auto& entry : destinations_) {
      summary.tables += entry.second.is_skipped ? 0 : 1;
      summary.rows += entry.second.rows;
    }
    return summary;
  }

 private:
  void write(Destination& destination, const RowBatch& batch) {
    if (destination.is_skipped) return;
    const std::string& name = destination.table.name.local;
    if (&destination != current_) {
      finish_table();
      loader_ =
          with_position({.table = name}, [&] { return target_->load(destination.table, destination.rows); });
      current_ = &destination;
      if (options_.on_progress) options_.on_progress({name, 0});
    }
    if (destination.must_warn_of_rowids) warn_of_rowids(destination, batch);
    loader_->write(batch);
    destination.rows += batch.row_count();
    if (options_.on_progress) options_.on_progress({name, destination.rows});
  }

  void warn_of_rowids(Destination& destination, const RowBatch& batch) const {
    for (std::size_t i = 0; i < batch.row_count(); ++i) {
      if (is_null(batch.row(i).front())) continue;
      destination.must_warn_of_rowids = false;
      return warn(options_.on_warning,
                  {"the existing table has no place for SQLite's rowids, so they are passed over",
                   std::string(sqlstate::warning),
                   position_of(destination.table, destination.table.columns.front())});
    }
  }

  void finish_table() {
    if (loader_) loader_->finish();
    loader_.reset();
    current_ = nullptr;
  }

  DocumentPlan plan_from_target(DocumentInput& input) {
    DocumentPlan plan = tell_form(input, options_.input, [&](std::span<const std::string> path) {
      return options_.table && path.size() > 1 ? nullptr : existing_table(path);
    });
    plan.options.binary = options_.binary;
    plan.options.binxml1_dates = input.format() == Format::binxml;
    plan.foreign_spelling = read_postgres_xml_text;
    plan.find_table = [this, scope = plan.scope](std::span<const std::string> path) -> const Table* {
      return path.size() > static_cast<std::size_t>(scope) ? &enter_table(path, scope) : nullptr;
    };
    return plan;
  }

  const Table* existing_table(std::span<const std::string> path) {
    finish_table();  // A connection that is copying takes no query.
    const std::string schema = path.size() > 1 ? path[path.size() - 2] : "";
    const QualifiedName wanted = requested_name({{}, schema, path.back()}, options_);
    const QualifiedName name =
        target_->place(wanted, options_.schema ? Placement::as_named : Placement::or_existing);
    if (const auto known = existing_.find(name); known != existing_.end()) return &known->second;
    std::optional<Table> table = target_->find(name);
    if (!table) return nullptr;
    if (schema == sqlite_schema_name && !table->columns.empty() &&
        !has_column(*target_, *table, exported_rowid)) {
      table->columns.insert(table->columns.begin(), {std::string(exported_rowid), IntegerType{.bits = 64}});
      without_rowid_.insert(name);
    }
    return &existing_.emplace(name, *table).first->second;
  }

  const Table& enter_table(std::span<const std::string> path, Scope scope) {
    const Table* table = existing_table(path);
    if (table == nullptr) {
      throw Error("there is no table " + quote_name(path.back()) + "; --xsd lets it be created",
                  sqlstate::syntax_or_access_error);
    }
    const bool is_skipped = table->kind == TableKind::view && scope != Scope::table;
    if (destinations_.contains(table)) return *table;
    destinations_[table] = {.table = *table,
                            .is_skipped = is_skipped,
                            .must_warn_of_rowids = without_rowid_.contains(table->name)};
    if (is_skipped) {
      warn(options_.on_warning, skipped_view_warning(*table));
      return *table;
    }
    for (const Diagnostic& warning : table->warnings) warn(options_.on_warning, warning);
    if (scope != Scope::table) target_->defer_foreign_keys(*table);
    return *table;
  }

  std::unique_ptr<Target> target_;
  std::optional<XsdMapping> mapping_;
  ImportOptions options_;
  std::map<QualifiedName, Table> existing_;  ///< Without an XSD.
  /// Those of `existing_` whose first column is only there to read the rowids that a document may have.
  std::set<QualifiedName> without_rowid_;
  std::map<const Table*, Destination> destinations_;
  const Destination* current_ = nullptr;
  std::unique_ptr<TableLoader> loader_;
};

Import::Import(std::string_view target, std::optional<XsdMapping> mapping, ImportOptions options) {
  if (!mapping && options.if_exists != IfExists::append)
    throw Error::usage("--xsd is required, except with --if-exists append");
  std::unique_ptr<Target> opened = open_target(target, options.on_warning);
  job_ = std::make_unique<Job>(std::move(opened), Existence::known, std::move(mapping), std::move(options));
}

Import::Import(Sink& script, XsdMapping mapping, ImportOptions options) {
  std::unique_ptr<Target> opened = script::open_target(script, options.on_warning);
  job_ = std::make_unique<Job>(std::move(opened), Existence::unknown, std::move(mapping), std::move(options));
}

Import::~Import() = default;

/// An error then ends the job, and with it the transaction.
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
