// Random tables in random shapes. The validators judge the XSD, and a database judges where the rows went and
// what comes back. SQLXML_TEST_SEED=N tries others, and SQLXML_TEST_SHAPES=N sets how many.
#include <cstdlib>

#include "tests/shapes/random_shapes.hpp"
#include "tests/shapes/support.hpp"

namespace sqlxml::test {
namespace {

/// A database with the random tables in it, and a place to import them to.
class ShapeSubject : public Interface {
 public:
  /// Replaces the tables, and returns the location to export.
  virtual std::string fill(const std::vector<RandomTable>& tables) = 0;
  virtual std::string query(const std::string& sql) = 0;
  /// Imports into the schema `copy`, as new tables or into empty ones.
  virtual void import(const Exported& exported, const std::optional<ShapeTemplate>& into_existing) = 0;
  /// A column's value in a form that compares byte for byte.
  virtual std::string exact(const std::string& column) const = 0;
};

class SqliteSubject : public ShapeSubject {
 public:
  explicit SqliteSubject(std::string prefix = {}) : prefix_(std::move(prefix)) {}

  std::string fill(const std::vector<RandomTable>& tables) override {
    dir_.emplace();
    return prefix_ + dir_->sqlite("db", script_for(tables, Server::sqlite));
  }

  std::string query(const std::string& sql) override {
    const std::string out = output_of({"sqlite3", "-bail", dir_->path("db")},
                                      fmt::format("ATTACH '{}' AS copy; {}", dir_->path("copy"), sql));
    return out.substr(0, out.rfind('\n'));
  }

  void import(const Exported& exported, const std::optional<ShapeTemplate>& into_existing) override {
    std::filesystem::remove(dir_->path("copy"));
    if (into_existing) dir_->sqlite("copy", output_of({"sqlite3", dir_->path("db"), ".schema"}));
    load_export(dir_->path("copy"), exported,
                {.if_exists = into_existing ? IfExists::append : IfExists::fail, .shape = into_existing});
  }

  std::string exact(const std::string& column) const override { return "quote(" + column + ")"; }

 protected:
  const TempDir& dir() const { return *dir_; }

 private:
  std::string prefix_;
  std::optional<TempDir> dir_;
};

/// SQLite holds the same rows, to compare the import with.
class ScriptSubject final : public SqliteSubject {
 public:
  explicit ScriptSubject(Server dialect) : dialect_(dialect) {}

  std::string fill(const std::vector<RandomTable>& tables) override {
    SqliteSubject::fill(tables);
    const char* heading =
        dialect_ == Server::sqlite ? "PRAGMA foreign_keys=OFF;\n" : "-- MariaDB dump 10.19\n";
    return dir().write("dump.sql", heading + script_for(tables, dialect_));
  }

 private:
  Server dialect_;
};

class MariaDbSubject final : public SqliteSubject {
 public:
  explicit MariaDbSubject(bool uses_odbc) : uses_odbc_(uses_odbc) {}

  std::string fill(const std::vector<RandomTable>& tables) override {
    SqliteSubject::fill(tables);
    server_.sql("DROP DATABASE db; CREATE DATABASE db; USE db;\n" + script_for(tables, Server::mariadb));
    return uses_odbc_ ? server_.odbc() : server_.url();
  }

 private:
  bool uses_odbc_;
  MariaDbServer server_;
};

class PostgresSubject final : public ShapeSubject {
 public:
  explicit PostgresSubject(bool uses_odbc) : uses_odbc_(uses_odbc) {}

  std::string fill(const std::vector<RandomTable>& tables) override {
    tables_ = tables;
    server_.sql(
        "DROP SCHEMA IF EXISTS copy, public CASCADE; CREATE SCHEMA public; CREATE COLLATION blind "
        "(provider = icu, locale = 'und-u-ks-level2', deterministic = false);\n" +
        script_for(tables, Server::postgresql));
    return uses_odbc_ ? server_.odbc() : server_.url();
  }

  std::string query(const std::string& sql) override { return server_.sql(sql); }

  void import(const Exported& exported, const std::optional<ShapeTemplate>& into_existing) override {
    std::string script = "DROP SCHEMA IF EXISTS copy CASCADE; CREATE SCHEMA copy;";
    // Some rows have no parent, so these tables have no foreign keys. The template names its joins.
    for (const RandomTable& table : tables_) {
      if (into_existing) script += fmt::format("CREATE TABLE copy.{0} (LIKE {0} INCLUDING ALL);", table.name);
    }
    server_.sql(script);
    load_export(server_.url(), exported,
                {.if_exists = into_existing ? IfExists::append : IfExists::fail,
                 .schema = "copy",
                 .shape = into_existing});
  }

  std::string exact(const std::string& column) const override { return column + R"(::text COLLATE "C")"; }

 private:
  PostgresServer server_;
  bool uses_odbc_;
  std::vector<RandomTable> tables_;
};

void expect_rows_in_their_parents(ShapeSubject& subject, const std::vector<RandomTable>& tables,
                                  const ShapedExport& shape, const std::string& xml) {
  const auto is_row_of = [](const RandomTable& table) {
    return fmt::format("[@{0} or *[local-name() = '{0}']]", table.marker());
  };
  for (const std::size_t index : shape.nested) {
    const RandomTable& parent = tables[*tables[index].parent];
    EXPECT_EQ(
        xpath(xml, fmt::format("count(//*{}[ancestor::*{}])", is_row_of(tables[index]), is_row_of(parent))),
        subject.query(count_children_sql(tables[index], parent)))
        << tables[index].name;
  }
}

void expect_equal_copy(ShapeSubject& subject, const std::vector<RandomTable>& tables) {
  std::vector<std::string> differences;
  for (const RandomTable& table : tables) {
    std::vector<std::string> items;
    for (const RandomColumn& column : table.columns) items.push_back(subject.exact(column.name));
    differences.push_back(
        fmt::format("(SELECT count(*) FROM (SELECT {0} FROM {1} EXCEPT SELECT {0} FROM copy.{1}) d) + "
                    "abs((SELECT count(*) FROM {1}) - (SELECT count(*) FROM copy.{1}))",
                    fmt::join(items, ", "), table.name));
  }
  EXPECT_EQ(subject.query(fmt::format("SELECT {};", fmt::join(differences, " + "))), "0");
}

void check_one_shape(ShapeSubject& subject, RandomValues& random) {
  const std::vector<RandomTable> tables = random_tables(random);
  const ShapedExport shape = random_shape(random, tables);
  SCOPED_TRACE(script_for(tables, Server::sqlite));
  const std::string location = subject.fill(tables);
  StringSink printed;
  Export(*open_source(location), shape.options).write_template(printed);
  SCOPED_TRACE(printed.str());

  const Exported exported = export_location(location, shape.options);
  const std::string xml = converted(exported.document);
  EXPECT_TRUE(is_valid_everywhere(xml, exported.xsd));
  expect_rows_in_their_parents(subject, tables, shape, xml);

  ExportOptions by_printed{.mapping = shape.options.mapping, .shape = {.from_template = {{printed.str()}}}};
  by_printed.mapping.forest = false;
  EXPECT_EQ(leaves_of(export_location(location, by_printed).document), leaves_of(xml));

  for (const std::optional<ShapeTemplate>& into_existing :
       {std::optional<ShapeTemplate>(), by_printed.shape.from_template}) {
    subject.import(exported, into_existing);
    expect_equal_copy(subject, tables);
  }
}

/// Each subject skips a different number of values, so that they get different tables.
void check_shapes(ShapeSubject&& subject, int skipped) {
  RandomValues random;
  for (int i = 0; i < skipped; ++i) random_tables(random);
  const char* given = std::getenv("SQLXML_TEST_SHAPES");
  for (int left = given == nullptr ? 8 : std::stoi(given); left > 0 && !testing::Test::HasFailure(); --left)
    check_one_shape(subject, random);
}

TEST(RandomShapes, OfSqlite) { check_shapes(SqliteSubject(), 0); }
TEST(RandomShapes, OfPostgresql) { check_shapes(PostgresSubject(false), 1); }
TEST(RandomShapes, OfSqliteThroughOdbc) { check_shapes(SqliteSubject("odbc:Driver=SQLite3;Database="), 2); }
TEST(RandomShapes, OfPostgresqlThroughOdbc) { check_shapes(PostgresSubject(true), 3); }
TEST(RandomShapes, OfMariaDbThroughOdbc) { check_shapes(MariaDbSubject(true), 4); }
TEST(RandomShapes, OfMariaDb) { check_shapes(MariaDbSubject(false), 7); }
TEST(RandomShapes, OfAnSqliteScript) { check_shapes(ScriptSubject(Server::sqlite), 5); }
TEST(RandomShapes, OfAMariaDbScript) { check_shapes(ScriptSubject(Server::mariadb), 6); }

}  // namespace
}  // namespace sqlxml::test
