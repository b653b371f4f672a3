// Copies another source's tables into the staging database, and runs a query there.

#include <set>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "mapping/internal/cast.hpp"
#include "mapping/internal/recast.hpp"
#include "sources/internal/source_messages.hpp"
#include "sources/internal/stored_values.hpp"
#include "sources/sqlite/internal/staging_database.hpp"
#include "sources/sqlite/src/reading/catalog_reader.hpp"
#include "sources/sqlite/src/reading/row_readers.hpp"
#include "sources/sqlite/src/storage.hpp"
#include "sources/sqlite/src/table_info.hpp"

namespace sqlxml::sqlite {
namespace {

/// A table in the staging database. One StagedTable may have two: in `main`, and in its own schema.
class TableCopy {
 public:
  TableCopy(const Database& database, const StagedTable& original, const std::string& schema)
      : database_(database),
        original_(original),
        name_(enclose(schema, '"') + "." + enclose(original.table.name.local, '"')),
        declarations_(original.declarations) {
    for (std::size_t i = declarations_.size(); i < original.table.columns.size(); ++i)
      declarations_.push_back(declaration_for(original.table.columns[i].type).sql);
    create();
  }

  /// If a column would change a value, as it would a decimal of 20 digits, it is declared as text instead.
  void fill(const DiagnosticHandler& on_warning) {
    while (const std::optional<std::size_t> column = try_to_fill()) {
      warn(on_warning,
           {"SQLite cannot hold its values as numbers, so the query compares and sorts them as text",
            std::string(sqlstate::warning),
            {.table = original_.table.name.local, .column_name = original_.table.columns[*column].name}});
      declarations_[*column] = as_text_declaration(declarations_[*column]);
      database_.execute("DROP TABLE " + name_);
      create();
    }
  }

 private:
  void create() const {
    std::vector<std::string> columns;
    for (const Column& column : original_.table.columns) {
      // SQL compares a CHAR without its padding.
      const auto* text = column.type.underlying().as<CharacterType>();
      const bool is_padded =
          original_.declarations.empty() && text != nullptr && text->form == StringForm::fixed;
      columns.push_back(enclose(column.name, '"') + " " + declarations_[columns.size()] +
                        (is_padded ? " COLLATE RTRIM" : ""));
    }
    database_.execute(fmt::format("CREATE TABLE {} ({})", name_, fmt::join(columns, ", ")));
  }

  /// Returns nothing if the column would change the value. The result points into `value` or `batch`.
  std::optional<Value> value_to_store(const Value& value, std::size_t column, Affinity affinity,
                                      RowBatch& batch) {
    if (is_null(value) || !original_.declarations.empty()) return value;
    const SqlType& type = original_.table.columns[column].type;
    const std::optional<Value> fitted = recast(value, type, type, batch, scratch_);
    // A value that does not fit is stored as text, and the inspection of the result reports it.
    std::optional<Value> stored =
        fitted ? stored_value(*fitted, type, affinity, text_) : text_of(value, text_);
    if (!stored && !fitted) stored = stored_text(value, type, text_);
    if (stored) batch.keep({&*stored, 1});
    return stored;
  }

  /// Returns the column that would change a value, if there is one.
  std::optional<std::size_t> try_to_fill() {
    const std::vector<std::string_view> parameters(declarations_.size(), "?");
    Statement insert(database_,
                     fmt::format("INSERT INTO {} VALUES ({})", name_, fmt::join(parameters, ", ")));
    std::vector<Affinity> affinities;
    for (const std::string& declaration : declarations_) affinities.push_back(affinity_of(declaration));
    const std::unique_ptr<RowReader> reader = original_.open_reader();
    RowBatch batch(declarations_.size());
    RowBatch converted(0);
    do {
      batch.clear();
      reader->read(batch);
      for (std::size_t row = 0; row < batch.row_count(); ++row) {
        for (std::size_t i = 0; i < affinities.size(); ++i) {
          const std::optional<Value> stored = value_to_store(batch.row(row)[i], i, affinities[i], converted);
          if (!stored) return i;
          insert.bind(i, *stored);
        }
        insert.run();
        converted.clear();
      }
    } while (batch.row_count() > 0);
    return std::nullopt;
  }

  const Database& database_;
  const StagedTable& original_;
  std::string name_;
  std::vector<std::string> declarations_;
  std::string scratch_;
  std::string text_;
};

}  // namespace

/// A name with a quote in it is written in several ways, so it always may be named.
bool may_name(std::string_view upper_sql, std::string_view name) {
  return contains(upper_sql, to_upper(name)) || name.find_first_of("\"'`]") != std::string_view::npos;
}

StagedQuery::StagedQuery(std::string_view sql, std::span<const StagedTable> tables,
                         const DiagnosticHandler& on_warning)
    : database_(std::make_unique<Database>(Database::Temporary())), sql_(sql) {
  const std::string upper_sql = to_upper(sql);
  std::set<std::string> schemas{"MAIN", "TEMP"};
  std::set<std::string> bare_names;
  std::list<TableCopy> copies;
  for (const StagedTable& staged : tables) {
    const QualifiedName& name = staged.table.name;
    if (staged.table.columns.empty() || !may_name(upper_sql, name.local)) continue;
    if (bare_names.insert(to_upper(name.local)).second) copies.emplace_back(*database_, staged, "main");
    if (!may_name(upper_sql, name.schema) || is_one_of_in_any_case(name.schema, "MAIN TEMP")) continue;
    // An empty file name gives another temporary file.
    if (schemas.insert(to_upper(name.schema)).second)
      database_->execute("ATTACH '' AS " + enclose(name.schema, '"'));
    copies.emplace_back(*database_, staged, name.schema);
  }
  describe();  // A fault in the query shows before any row is copied.
  for (TableCopy& copy : copies) copy.fill(on_warning);
}

StagedQuery::~StagedQuery() = default;

Table StagedQuery::describe() const {
  std::optional<Table> table = query_table(*database_, sql_);
  if (!table) throw not_a_query();
  return std::move(*table);
}

void StagedQuery::inspect(Table& query) const {
  const Statement described(*database_, select_sql(query));
  inspect_columns(
      query, [&](std::size_t column) { return described.declared_type(column); },
      [&] { return read_whole(*database_, query, {}); });
}

std::unique_ptr<RowReader> StagedQuery::read_rows(const Table& query) const {
  ReadPlan plan{};
  for (std::size_t i = 0; i < query.columns.size(); ++i) {
    if (query.columns[i].type.is<BinaryType>() || is_given_bytes(query.columns[i]))
      plan.byte_columns.push_back(i);
  }
  return read_whole(*database_, query, plan);
}

}  // namespace sqlxml::sqlite
