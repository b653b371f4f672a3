// The source for any database, through ODBC's own catalog functions.

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/internal/internal_source.hpp"
#include "sources/internal/key_lists.hpp"
#include "sources/internal/source_messages.hpp"
#include "sources/odbc/src/reading/catalog_functions.hpp"
#include "sources/odbc/src/reading/cursor.hpp"
#include "sources/odbc/src/reading/product.hpp"
#include "sources/odbc/src/reading/sources.hpp"

namespace sqlxml::odbc {
namespace {

class GenericSource final : public InternalSource {
 public:
  GenericSource(std::unique_ptr<Connection> connection, ValueInspection inspection)
      : connection_(std::move(connection)),
        inspection_(inspection),
        product_(identify_product(*connection_)),
        current_catalog_(connection_->current_catalog()),
        name_(current_catalog_.empty() ? connection_->info(SQL_DBMS_NAME) : current_catalog_),
        quote_(connection_->info(SQL_IDENTIFIER_QUOTE_CHAR) == "`" ? '`' : '"') {
    if (name_.empty()) name_ = "database";
    product_->start_session();
  }

  Catalog catalog() override {
    Catalog catalog{.name = name_};
    for (const ListedRelation& relation : list_relations(*connection_)) {
      const bool is_elsewhere =
          !relation.catalog.empty() && !current_catalog_.empty() && relation.catalog != current_catalog_;
      if (is_elsewhere || product_->is_system_schema(relation.name.schema)) continue;
      has_schemas_ = !relation.name.schema.empty();
      catalog.tables.push_back({.name = name_of(relation.name),
                                .kind = relation.is_view ? TableKind::view : TableKind::base_table});
    }
    for (Table& table : catalog.tables) {
      if (const auto error = failure_of([&] { describe(table); })) leave_out_unreadable(table, *error);
    }
    product_->refine_types(catalog.tables);
    return catalog;
  }

  Table describe_query(std::string_view sql) override {
    std::vector<ColumnDescription> columns = Statement(*connection_).describe(std::string(sql));
    for (ColumnDescription& column : columns) product_->correct_description(column);
    Table query = described_query(sql, std::move(columns));
    product_->refine_types({&query, 1});
    return query;
  }

  /// A view can fail at any row, and it is too late to leave it out once its rows are being written. So each
  /// view is read through first. A view that the user named is not, since its failure ends the export in any
  /// case.
  void prepare(std::span<Table> tables) override {
    for (Table& table : tables) {
      if (!product_->gives_stored_bytes()) refuse_character_sets(table);
      const bool is_on_trial = table.kind == TableKind::view && !table.is_named;
      if (const auto error = is_on_trial ? failure_of([&] { read_through(table); }) : std::nullopt) {
        leave_out_unreadable(table, *error);
      } else if (inspection_ == ValueInspection::on) {
        with_position({.table = table_label(table)}, [&] { product_->inspect(table, *this); });
      }
    }
  }

  void add_keys(std::span<Table> tables) override { read_keys(tables, ForeignKeys::proven); }
  void add_declared_keys(std::span<Table> tables) override { read_keys(tables, ForeignKeys::declared); }

  void find_equal_keys(const JoinSide& left, const JoinSide& right, const KeyPairHandler& on_pair) override {
    query_equal_keys(*this, key_syntax(), left, right, on_pair);
  }

  std::unique_ptr<RowReader> read_rows(const Table& table) override { return choose_rows(table, {}); }

  std::unique_ptr<RowReader> choose_rows(const Table& table, const RowChoice& choice) override {
    std::vector<Transfer> transfers = transfers_for(table, connection_->value_encoding());
    std::vector<std::string> items;
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
      const Column& column = table.columns[i];
      product_->correct_transfer(column, transfers[i]);
      items.push_back(product_->select_item(column, enclose(column.name, quote_)));
    }
    const std::string sql = table.kind == TableKind::query
                                ? product_->query_sql(table)
                                : fmt::format("SELECT {} FROM {}{}", fmt::join(items, ", "), table_sql(table),
                                              choice_sql(choice, quote_));
    return std::make_unique<Cursor>(*connection_, sql, std::move(transfers));
  }

 private:
  /// Runs `action`, and returns the driver's error if the table being read is at fault. Any other failure is
  /// thrown.
  template <class Action>
  std::optional<DriverError> failure_of(const Action& action) const {
    try {
      action();
      return std::nullopt;
    } catch (const DriverError& error) {
      if (product_->is_transient(error)) throw;
      return error;
    }
  }

  QualifiedName name_of(const RelationName& relation) const {
    return {name_, has_schemas_ ? relation.schema : std::string(implied_schema), relation.name};
  }

  RelationName relation_of(const Table& table) const {
    return {has_schemas_ ? table.name.schema : "", table.name.local};
  }

  std::string table_sql(const Table& table) const {
    return (has_schemas_ ? enclose(table.name.schema, quote_) + "." : "") + enclose(table.name.local, quote_);
  }

  std::string column_list(std::span<const std::string> names, std::string_view separator = ", ") const {
    std::vector<std::string> quoted;
    for (const std::string& name : names) quoted.push_back(enclose(name, quote_));
    return fmt::format("{}", fmt::join(quoted, separator));
  }

  /// Describes the named columns, or those of SELECT * if `names` is empty. The statement is run rather than
  /// prepared, since some drivers describe nothing before that, and some servers check privileges only then.
  std::vector<ColumnDescription> describe_columns(const Table& table,
                                                  std::span<const std::string> names) const {
    const Statement statement(*connection_);
    statement.execute(fmt::format("SELECT {} FROM {} WHERE 1 = 0", names.empty() ? "*" : column_list(names),
                                  table_sql(table)));
    std::vector<ColumnDescription> columns = statement.columns();
    if (!names.empty() && columns.size() != names.size())
      throw Error("the ODBC driver describes other columns than were selected", {},
                  {.table = table_label(table)});
    for (std::size_t i = 0; i < names.size(); ++i) columns[i].name = names[i];
    for (ColumnDescription& column : columns) product_->correct_description(column);
    return columns;
  }

  /// Merges the columns of SELECT * with those in the driver's catalog. The former lacks hidden columns, and
  /// the latter may lack others.
  std::vector<std::string> column_names(const Table& table) const {
    std::vector<std::string> names = product_->column_names(relation_of(table));
    std::vector<ColumnDescription> shown;
    const auto error = failure_of([&] { shown = describe_columns(table, {}); });
    if (error && names.empty()) throw DriverError(*error);
    if (product_->lists_every_column()) return names;
    for (std::size_t i = 0; i < shown.size(); ++i) {
      if (!has_item(names, shown[i].name))
        names.insert(names.begin() + static_cast<std::ptrdiff_t>(std::min(i, names.size())), shown[i].name);
    }
    return names;
  }

  void describe(Table& table) const {
    const std::vector<std::string> names = column_names(table);
    std::vector<ColumnDescription> columns;
    if (const auto whole_error = failure_of([&] { columns = describe_columns(table, names); })) {
      // The user may have the right to read only some of the columns.
      for (const std::string& name : names) {
        const auto error = failure_of([&] {
          columns.push_back(describe_columns(table, {&name, 1}).front());
        });
        if (error) leave_out_column(table, name, unreadable_reason(*error));
      }
      if (columns.empty()) throw DriverError(*whole_error);
    }
    add_described_columns(table, columns);
  }

  void read_through(const Table& table) {
    const std::unique_ptr<RowReader> reader = read_rows(table);
    RowBatch batch(table.columns.size());
    do {
      batch.clear();
      with_position({.table = table_label(table)}, [&] { reader->read(batch); });
    } while (batch.row_count() > 0);
  }

  KeyCheckSyntax key_syntax() const {
    return {.quote = quote_,
            .rows_of = [this](const Table& table) { return table_sql(table); },
            .exact_text = product_->exact_text()};
  }

  void read_keys(std::span<Table> tables, ForeignKeys wanted) const {
    const KeyCollector exported(tables);
    for (Table& table : tables) {
      if (table.kind != TableKind::base_table) continue;
      if (const auto error = failure_of([&] { add_unique_keys(table); }))
        warn_of_unread_keys(table, "keys", *error);
      if (const auto error = failure_of([&] { add_foreign_keys(table, exported); }))
        warn_of_unread_keys(table, "foreign keys", *error);
    }
    settle_keys(tables, wanted, orphan_query(*connection_, key_syntax()));
  }

  void add_unique_keys(Table& table) const {
    add_unique_key(table, {list_primary_key(*connection_, relation_of(table)), true});
    for (const ListedIndex& index : product_->unique_indexes(relation_of(table)))
      add_unique_key(table, {index.columns});
  }

  /// Adds a key if it holds for the rows. It must be checked, because a driver may list a partial index as a
  /// full one, and a database may not enforce its keys.
  void add_unique_key(Table& table, UniqueKey key) const {
    const auto is_exported = [&](const std::string& name) { return find_column(table, name) != nullptr; };
    const auto is_same = [&](const UniqueKey& other) { return other.columns == key.columns; };
    if (key.columns.empty() || std::ranges::any_of(table.unique_keys, is_same)) return;
    if (!std::ranges::all_of(key.columns, is_exported)) {
      table.warnings.push_back(key_warning(table, "key", key.columns, "not all of it is an exported column"));
      return;
    }
    const std::string sql = fmt::format(
        "SELECT count(*) FROM (SELECT {0} FROM {1} WHERE {2} IS NOT NULL GROUP BY {0} HAVING count(*) > 1) d",
        column_list(key.columns), table_sql(table), column_list(key.columns, " IS NOT NULL AND "));
    const std::string repeats = single_value(connection_->query(sql));
    if (repeats == "0") {
      table.unique_keys.push_back(std::move(key));
    } else {
      table.warnings.push_back(
          key_warning(table, "key", key.columns, repeats + " value(s) are in several rows"));
    }
  }

  void add_foreign_keys(Table& table, const KeyCollector& exported) const {
    for (const ListedForeignKey& key : product_->foreign_keys(relation_of(table))) {
      const QualifiedName parent = name_of(key.parent);
      if (exported.find(parent) != nullptr)
        table.foreign_keys.push_back({key.columns, parent, key.parent_columns});
    }
  }

  static void warn_of_unread_keys(Table& table, std::string_view kind, const DriverError& error) {
    warn_about(table, fmt::format("the driver cannot give its {} ({}), so the XSD may lack some", kind,
                                  error.diagnostic().message));
  }

  std::unique_ptr<Connection> connection_;
  ValueInspection inspection_;
  std::unique_ptr<Product> product_;
  std::string current_catalog_;
  std::string name_;
  char quote_;
  bool has_schemas_ = true;
};

}  // namespace

std::unique_ptr<Source> make_generic_source(std::unique_ptr<Connection> connection,
                                            const OdbcOptions& options) {
  return std::make_unique<GenericSource>(std::move(connection), options.inspection);
}

}  // namespace sqlxml::odbc
