#include "sqlxml/engine/import.hpp"

#include <map>
#include <set>

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "engine/src/inferred_shape.hpp"
#include "engine/src/load_plan.hpp"
#include "engine/src/open_target.hpp"
#include "engine/src/read_rows.hpp"
#include "mapping/internal/document_reader.hpp"
#include "mapping/internal/standard_shape.hpp"
#include "sources/dialects/internal/postgres_text.hpp"
#include "sources/script/internal/script_target.hpp"

namespace sqlxml {

/// The state of one transaction: where the rows of each table go, and the loader of the current table.
class Import::Job {
 public:
  Job(std::unique_ptr<Target> target, Existence existence, std::optional<XsdMapping> mapping,
      ImportOptions options)
      : target_(std::move(target)), mapping_(std::move(mapping)), options_(std::move(options)) {
    if (!mapping_) return;
    shape_ = standard_shape(mapping_->object, mapping_->options);
    destinations_ = prepare_tables(mapping_->object, *target_, existence, options_);
  }

  void load(ByteSource& document) {
    const auto on_rows = [&](const Table& table, const RowBatch& batch) {
      write(destinations_.at(&table), batch);
    };
    if (mapping_) {
      read_rows(document, shape_, mapping_->options, on_rows, options_.input);
    } else {
      read_without_xsd(document, on_rows);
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
      warn(options_.on_warning,
           {"the existing table has no place for SQLite's rowids, so they are passed over",
            std::string(sqlstate::warning),
            position_of(destination.table, destination.table.columns.front())});
      return;
    }
  }

  void finish_table() {
    if (loader_) loader_->finish();
    loader_.reset();
    current_ = nullptr;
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

  std::unique_ptr<Target> target_;
  std::optional<XsdMapping> mapping_;
  DocumentShape shape_;  ///< Of `mapping_`, if there is one.
  ImportOptions options_;
  std::map<QualifiedName, Table> existing_;  ///< The tables that documents without an XSD have named.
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
