#include "tests/differential/differential.hpp"

#include <utility>

#include "sqlxml/engine/export.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

/// More than one block of a driver, even after the short first pages in which MariaDB is read.
constexpr int rows_of_one_type = 1300;

std::map<std::string, std::vector<Cell>> exported_cells(Source& source, const Selection& selection,
                                                        std::size_t jobs) {
  const MappingOptions mapping{.nulls = Nulls::nil, .binary = BinaryEncoding::hex};
  StringSink document;
  Export(source, {.selection = selection, .mapping = mapping, .jobs = jobs}).write_document(document);
  return cells_by_table(document.str());
}

}  // namespace

std::vector<int> counts_around(std::initializer_list<int> sizes) {
  std::vector<int> counts;
  for (const int size : sizes) counts.insert(counts.end(), {size - 1, size, size + 1});
  return counts;
}

RandomDatabase::RandomDatabase(const DatabaseClient& client, std::vector<TypeUnderTest> types,
                               const std::vector<int>& row_counts, int rows_of_all_types)
    : types_(std::move(types)) {
  plan_tables(row_counts, rows_of_all_types);
  std::string creation = "BEGIN;\n";
  std::string printing;
  for (const RandomTable& table : tables_) {
    creation += creation_sql(table);
    printing += select_sql(table, &TypeUnderTest::printed_sql) + ";\n";
  }
  client.run(creation + "COMMIT;\n");

  const std::vector<Cell> cells = client.print(printing);
  auto next = cells.begin();
  for (RandomTable& table : tables_) {
    const std::ptrdiff_t count = table.row_count * std::ssize(table.columns);
    if (cells.end() - next < count) throw std::runtime_error("the client printed too few values");
    table.printed.assign(next, next + count);
    next += count;
  }
  if (next != cells.end()) throw std::runtime_error("the client printed too many values");
}

void RandomDatabase::plan_tables(const std::vector<int>& row_counts, int rows_of_all_types) {
  const auto add_table = [&](int row_count, bool has_key) -> RandomTable& {
    tables_.push_back({fmt::format("t{}", tables_.size()), {}, row_count, has_key});
    if (has_key) tables_.back().columns.push_back(&key_type_);
    return tables_.back();
  };
  for (const TypeUnderTest& type : types_) add_table(rows_of_one_type, false).columns.push_back(&type);
  for (const int row_count : row_counts) {
    RandomTable& table = add_table(row_count, random_.one_in(2));
    for (std::int64_t left = random_.between(2, 4); left > 0; --left)
      table.columns.push_back(&types_[static_cast<std::size_t>(random_.between(0, std::ssize(types_) - 1))]);
    table.has_view = row_count <= rows_of_one_type;
  }
  RandomTable& widest = add_table(rows_of_all_types, true);
  for (const TypeUnderTest& type : types_) widest.columns.push_back(&type);
}

std::string RandomDatabase::creation_sql(const RandomTable& table) {
  constexpr int rows_in_statement = 200;
  std::vector<std::string> columns;
  for (const TypeUnderTest* type : table.columns)
    columns.push_back(fmt::format("c{} {}", columns.size(), type->declaration));
  std::string sql = fmt::format("CREATE TABLE {} ({})", table.name, fmt::join(columns, ", "));
  for (int row = 0; row < table.row_count; ++row) {
    sql += row % rows_in_statement == 0 ? ";\nINSERT INTO " + table.name + " VALUES (" : ",\n(";
    for (const TypeUnderTest* type : table.columns) {
      if (type == &key_type_) {
        sql += std::to_string(row + 1);
      } else {
        sql += random_.one_in(10) ? "NULL" : type->make_literal(random_);
      }
      sql += ',';
    }
    sql.back() = ')';
  }
  if (table.has_view) sql += fmt::format(";\nCREATE VIEW view_of_{0} AS SELECT * FROM {0}", table.name);
  return sql + ";\n";
}

std::string RandomDatabase::select_sql(const RandomTable& table, std::string TypeUnderTest::*expression) {
  std::vector<std::string> columns;
  for (const TypeUnderTest* type : table.columns) {
    const std::string name = fmt::format("c{}", columns.size());
    columns.push_back(fmt::format(fmt::runtime(type->*expression), name) + " AS " + name);
  }
  return fmt::format("SELECT {} FROM {}", fmt::join(columns, ", "), table.name);
}

void RandomDatabase::expect_same_tables(Source& source, std::size_t jobs) const {
  const std::map<std::string, std::vector<Cell>> exported = exported_cells(source, {}, jobs);
  for (const RandomTable& table : tables_) {
    SCOPED_TRACE(fmt::format("as a table or a view, with {} job(s)", jobs));
    expect_same_cells(table, exported.at(table.name));
    if (table.has_view) expect_same_cells(table, exported.at("view_of_" + table.name));
  }
}

void RandomDatabase::expect_same_queries(Source& source) const {
  for (const RandomTable& table : tables_) {
    if (table.row_count > rows_of_one_type) continue;
    SCOPED_TRACE("as a query");
    const Selection query{.query = select_sql(table, &TypeUnderTest::queried_sql)};
    expect_same_cells(table, exported_cells(source, query, 2).at("table"));
  }
}

void RandomDatabase::expect_same_cells(const RandomTable& table, const std::vector<Cell>& exported) {
  const std::size_t width = table.columns.size();
  ASSERT_EQ(exported.size(), table.printed.size()) << table.name << " has " << width << " column(s)";
  for (std::size_t i = 0; i < exported.size(); ++i) {
    const TypeUnderTest& type = *table.columns[i % width];
    if (is_same_cell(exported[i], table.printed[i], type.spelling)) continue;
    FAIL() << fmt::format("{}, row {} of {}, {}: the export has '{:.200}', and the client prints '{:.200}'",
                          table.name, i / width + 1, table.row_count, type.declaration,
                          exported[i].value_or("(null)"), table.printed[i].value_or("(null)"));
  }
}

}  // namespace sqlxml::test
