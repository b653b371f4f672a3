#include "sqlxml/engine/import.hpp"

#include <map>
#include <set>
#include <system_error>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "engine/src/background_loader.hpp"
#include "engine/src/held_warnings.hpp"
#include "engine/src/inferred_shape.hpp"
#include "engine/src/load_plan.hpp"
#include "engine/src/open_target.hpp"
#include "engine/src/read_rows.hpp"
#include "engine/src/template_target.hpp"
#include "mapping/internal/document_reader.hpp"
#include "mapping/internal/standard_shape.hpp"
#include "sources/dialects/internal/postgres_text.hpp"
#include "sources/script/internal/script_target.hpp"

namespace sqlxml {

/// The state of one transaction: where the rows of each table go, and the loader of the current table.
class Import::Job {
 public:
  using TargetOpener = std::function<std::unique_ptr<Target>(const DiagnosticHandler& on_warning)>;

  Job(const TargetOpener& open, Existence existence, std::optional<XsdMapping> mapping, ImportOptions options,
      const TemplateTarget* by_template = nullptr)
      : target_warnings_(options.on_warning),
        target_(open(target_warnings_.handler())),
        mapping_(std::move(mapping)),
        options_(std::move(options)) {
    options_.on_warning = after_earlier_rows(std::move(options_.on_warning));
    options_.input.on_warning = after_earlier_rows(std::move(options_.input.on_warning));
    if (!mapping_ && by_template == nullptr) return;
    shape_ = by_template != nullptr ? by_template->bind(*target_, mapping_.emplace()) : shape_of(*mapping_);
    destinations_ = prepare_tables(mapping_->object, *target_, existence, options_);
    for (const Table& table : mapping_->object.tables) {
      for (const Diagnostic& warning : table.warnings) warn(options_.on_warning, warning);
    }
    const auto last_number = [this](const Table& table, const Column& column) {
      const Table& placed = destinations_.at(&table).table;
      return target_->greatest_number(
          placed.name, placed.columns[static_cast<std::size_t>(&column - table.columns.data())].name);
    };
    rows_.emplace(shape_,
                  ShapedReadOptions{mapping_->options,
                                    by_template != nullptr ? Unmentioned::pass_over : Unmentioned::refuse,
                                    options_.on_warning, last_number});
  }

  void load(ByteSource& document) {
    if (rows_) {
      load_rows([&](const BatchHandler& on_rows) { rows_->read(document, options_.input, on_rows); });
    } else {
      load_rows([&](const BatchHandler& on_rows) { read_without_xsd(document, on_rows); });
    }
  }

  ImportSummary commit() {
    if (rows_) load_rows([&](const BatchHandler& on_rows) { rows_->finish(on_rows); });
    target_->commit();
    ImportSummary summary;
    for (const auto& entry : destinations_) {
      summary.tables += entry.second.is_skipped ? 0 : 1;
      summary.rows += entry.second.rows;
    }
    return summary;
  }

 private:
  /// Gives a warning of the calling thread the place that it has without a background loader: after the
  /// warnings of the earlier rows, and nowhere if one of those rows fails.
  DiagnosticHandler after_earlier_rows(DiagnosticHandler on_warning) {
    return [this, on_warning = std::move(on_warning)](const Diagnostic& warning) {
      if (!background_ || background_->catch_up()) warn(on_warning, warning);
    };
  }

  void write(Destination& destination, RowBatch& batch) {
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
    destination.rows += batch.row_count();
    if (!background_ && is_worth_a_thread(batch)) try_to_start_thread(batch.column_count());
    if (background_) {
      background_->write(batch);
    } else {
      loader_->write(batch);
    }
    if (options_.on_progress) options_.on_progress({name, destination.rows});
  }

  void try_to_start_thread(std::size_t column_count) {
    try {
      background_.emplace(*loader_, column_count, target_warnings_);
    } catch (const std::system_error&) {
      // The system has no thread to spare, so this one loads the batch.
    }
  }

  /// A table that fills no batch is not worth a thread. Nor does one get a thread without an XSD: it is then
  /// finished inside one of the reader's events, where a late error of the loader would get the reader's
  /// position.
  bool is_worth_a_thread(const RowBatch& batch) const {
    return batch.is_full() && mapping_ && target_->loads_in_background();
  }

  void warn_of_rowids(Destination& destination, const RowBatch& batch) const {
    for (std::size_t i = 0; i < batch.row_count(); ++i) {
      if (is_null(batch.row(i).front())) continue;
      destination.must_warn_of_rowids = false;
      warn(options_.on_warning,
           {"the existing table has no place for SQLite's rowids, so they are passed over",
            std::string(sqlstate::warning),
            position_of(destination.table, destination.table.columns.front())});
      return;
    }
  }

  void finish_table() {
    if (background_) background_->finish();
    background_.reset();
    if (loader_) loader_->finish();
    loader_.reset();
    current_ = nullptr;
  }

  /// Loads the batches that `read` passes to its argument.
  void load_rows(const std::function<void(const BatchHandler&)>& read) {
    try {
      read([&](const Table& table, RowBatch& batch) { write(destinations_.at(&table), batch); });
    } catch (...) {
      if (background_) background_->finish();  // An error in an earlier row comes first.
      throw;
    }
    finish_table();
  }

  /// The existing tables give the columns and their types.
  void read_without_xsd(ByteSource& document, const BatchHandler& on_rows) {
    DocumentInput input(document, options_.input);
    const InferredShape inferred(input, options_.input, [&](std::span<const std::string> path) {
      // --table names the table of a document that has only one, and that table's element is the root.
      return options_.table && path.size() > 1 ? nullptr : existing_table(path);
    });
    const auto make_node = [&](std::string_view xml_name, std::span<const std::string> path) {
      if (!inferred.is_table(path)) return ShapeNode{std::string(xml_name), Wrapper{}};
      return inferred.node_for_table(xml_name, enter_table(path));
    };
    const ReadOptions read_options{.mapping = {.binary = options_.binary,
                                               .target_namespace = inferred.root_namespace(),
                                               .binxml1_dates = input.format() == Format::binxml},
                                   .make_missing_node = make_node,
                                   .read_foreign_value = read_postgres_xml_text};
    read_mapped_document(*input.make_reader(), DocumentShape{}, read_options, on_rows);
  }

  /// The target's table for the element at the end of `path`, or null. Its parent is taken for its schema.
  const Table* existing_table(std::span<const std::string> path) {
    finish_table();  // PostgreSQL takes no query on a connection in the middle of a COPY.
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

  /// The same, for a table that is about to get rows. It gets its Destination the first time.
  const Table& enter_table(std::span<const std::string> path) {
    const Table* table = existing_table(path);
    if (table == nullptr) {
      throw Error("there is no table " + quote_name(path.back()) + "; --xsd lets it be created",
                  sqlstate::syntax_or_access_error);
    }
    if (destinations_.contains(table)) return *table;
    // In a document of several tables, a view repeats the rows of the others, and any order is possible.
    const bool is_one_of_several = path.size() > 1;
    const bool is_skipped = table->kind == TableKind::view && is_one_of_several;
    destinations_[table] = {.table = *table,
                            .is_skipped = is_skipped,
                            .must_warn_of_rowids = without_rowid_.contains(table->name)};
    if (is_skipped) {
      warn(options_.on_warning, skipped_view_warning(*table));
      return *table;
    }
    for (const Diagnostic& warning : table->warnings) warn(options_.on_warning, warning);
    if (is_one_of_several) target_->defer_foreign_keys(*table);
    return *table;
  }

  HeldWarnings target_warnings_;
  std::unique_ptr<Target> target_;
  std::optional<XsdMapping> mapping_;
  DocumentShape shape_;               ///< Of `mapping_`, if there is one.
  std::optional<DocumentRows> rows_;  ///< Of that shape.
  ImportOptions options_;
  std::map<QualifiedName, Table> existing_;  ///< The tables that documents without an XSD have named.
  /// Those of `existing_` whose first column is only there to read the rowids that a document may have.
  std::set<QualifiedName> without_rowid_;
  std::map<const Table*, Destination> destinations_;
  const Destination* current_ = nullptr;
  std::unique_ptr<TableLoader> loader_;
  std::optional<BackgroundLoader> background_;  ///< Of `loader_`, and so declared after it.
};

Import::Import(std::string_view target, std::optional<XsdMapping> mapping, ImportOptions options) {
  if (mapping && options.shape) throw Error::usage("an import takes --xsd or --shape, not both");
  if (!mapping && options.if_exists != IfExists::append) {
    throw Error::usage(options.shape ? "a template has no types, so --shape needs existing tables and "
                                       "--if-exists append; --xsd can create them"
                                     : "--xsd is required, except with --if-exists append");
  }
  std::optional<TemplateTarget> by_template;
  if (options.shape) by_template.emplace(target, options);
  const auto open = [&](const DiagnosticHandler& on_warning) { return open_target(target, on_warning); };
  job_ = std::make_unique<Job>(open, Existence::known, std::move(mapping), std::move(options),
                               by_template ? &*by_template : nullptr);
}

Import::Import(Sink& script, XsdMapping mapping, ImportOptions options) {
  if (options.shape) throw Error::usage("an import takes --xsd or --shape, not both");
  const auto open = [&](const DiagnosticHandler& on_warning) {
    return script::open_target(script, on_warning);
  };
  job_ = std::make_unique<Job>(open, Existence::unknown, std::move(mapping), std::move(options));
}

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
