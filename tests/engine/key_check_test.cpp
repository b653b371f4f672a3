// Keys that hold in the database, and may or may not hold in the document.
#include <algorithm>
#include <limits>

#include "sqlxml/sources/memory_source.hpp"
#include "tests/support/live.hpp"

namespace sqlxml::test {
namespace {

/// A table p with a primary key, and a table c that refers to it. Like a database, it vouches for both keys.
class KeyedSource final : public Source {
 public:
  KeyedSource(const SqlType& parent_type, const std::vector<Value>& parent, const SqlType& child_type,
              const std::vector<Value>& child) {
    add("p", parent_type, parent);
    add("c", child_type, child);
  }

  Catalog catalog() override { return rows_.catalog(); }

  void add_keys(std::span<Table> tables) override {
    tables[0].unique_keys = {{{"k"}, true}};
    tables[1].foreign_keys = {{{"k"}, tables[0].name, {"k"}}};
  }

  std::unique_ptr<RowReader> read_rows(const Table& table) override {
    ++read_count_;
    return rows_.read_rows(table);
  }

  int read_count() const { return read_count_; }

 private:
  void add(const std::string& name, const SqlType& type, const std::vector<Value>& values) {
    RowBatch& batch = rows_.add_table("s", name, {{"k", type, Nullability::not_null}});
    for (const Value& value : values) batch.add_row({value});
  }

  MemorySource rows_{"db"};
  int read_count_ = 0;
};

/// Which kinds of key the XSD has. The export must be valid for every validator, and warn if one is missing.
std::string kept_keys(const Exported& exported, std::size_t declared_count) {
  EXPECT_TRUE(is_valid_everywhere(exported.document, exported.xsd));
  const int unique =
      std::stoi(xpath(exported.xsd, "count(//*[local-name()='key' or local-name()='unique'])"));
  const int foreign = std::stoi(xpath(exported.xsd, "count(//*[local-name()='keyref'])"));
  const auto warned = std::ranges::count_if(exported.warnings, [](const std::string& warning) {
    return warning.find(") is left out:") != std::string::npos;
  });
  EXPECT_EQ(static_cast<std::size_t>(unique + foreign + warned), declared_count);
  return std::string(unique > 0 ? "unique" : "none") + (foreign > 0 ? " foreign" : "");
}

std::string keys_for(std::string_view parent_type, const std::vector<Value>& parent,
                     std::string_view child_type, const std::vector<Value>& child,
                     ExportOptions options = {}) {
  KeyedSource source(SqlType::parse(parent_type), parent, SqlType::parse(child_type), child);
  options.mapping.keys = true;
  return kept_keys(export_from(source, options), 2);
}

std::string keys_for(std::string_view type, const std::vector<Value>& parent, const std::vector<Value>& child,
                     const ExportOptions& options = {}) {
  return keys_for(type, parent, type, child, options);
}

std::vector<Value> key_texts(std::initializer_list<std::string_view> texts) {
  return {texts.begin(), texts.end()};
}

TEST(KeyCheck, ComparesTimesWithZonesAsEachValidatorDoes) {
  constexpr std::string_view type = "TIME(0) WITH TIME ZONE";
  EXPECT_EQ(keys_for(type, key_texts({"12:00:00+00:00", "13:00:00+01:00"}), {}), "none");
  EXPECT_EQ(keys_for(type, key_texts({"23:30:00+00:00", "00:30:00+01:00"}), {}), "none");
  EXPECT_EQ(keys_for(type, key_texts({"12:00:00+00:00"}), key_texts({"13:00:00+01:00"})), "unique");
  EXPECT_EQ(keys_for(type, key_texts({"12:00:00+00:00", "12:00:00+01:00"}), key_texts({"12:00:00+01:00"})),
            "unique foreign");
  EXPECT_EQ(keys_for("TIMESTAMP(0) WITH TIME ZONE", key_texts({"2020-01-01 12:00:00+00:00"}),
                     "TIMESTAMP(3) WITH TIME ZONE", key_texts({"2020-01-01 13:00:00+01:00"})),
            "unique foreign");
  EXPECT_EQ(keys_for("TIMESTAMP WITH TIME ZONE", key_texts({"2020-01-01 12:00:00+00:00"}), "TIMESTAMP",
                     key_texts({"2020-01-01 12:00:00"})),
            "unique");
}

TEST(KeyCheck, KnowsWhatDotNetRounds) {
  EXPECT_EQ(keys_for("TIMESTAMP(8)", key_texts({"2020-01-01 12:00:00.99999999", "2020-01-01 12:00:01"}), {}),
            "none");
  EXPECT_EQ(keys_for("TIME(9)", key_texts({"12:00:00.00000004", "12:00:00.00000006"}),
                     key_texts({"12:00:00.00000004"})),
            "unique foreign");
  // libxml2 reads no decimal of this length.
  for (const auto& [other, is_kept] : {std::pair("0.12345678901234567890123456784", false),
                                       std::pair("0.12345678901234567890123456786", true)}) {
    KeyedSource source(DecimalType{}, key_texts({"0.12345678901234567890123456781", other}), DecimalType{},
                       {});
    const Exported exported = export_from(source, {.mapping = {.keys = true}});
    EXPECT_EQ(exported.warnings.empty(), is_kept);
    EXPECT_TRUE(is_valid_for(Judge::dotnet, exported.document, exported.xsd));
  }
}

TEST(KeyCheck, ComparesNumbersByValue) {
  const double not_a_number = std::numeric_limits<double>::quiet_NaN();
  EXPECT_EQ(keys_for("DOUBLE PRECISION", {0.0, -0.0}, {}), "none");
  EXPECT_EQ(keys_for("REAL", {not_a_number, -not_a_number}, {}), "none");
  EXPECT_EQ(keys_for("DOUBLE PRECISION", {0.0}, {-0.0}), "unique");
  EXPECT_EQ(keys_for("DOUBLE PRECISION", {-0.0, not_a_number}, "FLOAT(53)", {not_a_number, -0.0}),
            "unique foreign");
  EXPECT_EQ(keys_for("NUMERIC", key_texts({"1.00", "-1", "0.0", "10"}), "SMALLINT", key_texts({"1", "10"})),
            "unique foreign");
}

TEST(KeyCheck, AllowsForMatchesThatAValidatorMisses) {
  EXPECT_EQ(keys_for("DECIMAL(4,0)", key_texts({"0"}), "INTEGER", key_texts({"0"})), "unique");
  EXPECT_EQ(keys_for("DECIMAL(4,0)", key_texts({"0"}), "DECIMAL(5,2)", key_texts({"0"})), "unique foreign");
  EXPECT_EQ(keys_for("BIGINT", key_texts({"0"}), "TINYINT UNSIGNED", key_texts({"0"})), "unique foreign");
  EXPECT_EQ(keys_for("VARCHAR(2)", key_texts({""}), "VARCHAR(3)", key_texts({""})), "unique");
  EXPECT_EQ(keys_for("VARCHAR", key_texts({""}), key_texts({""})), "unique foreign");
  EXPECT_EQ(keys_for("TIMESTAMP WITH TIME ZONE", key_texts({"2020-01-01 00:30:59.999999+05:30"}),
                     key_texts({"2019-12-31 19:00:59.999999+00:00"})),
            "unique");
}

TEST(KeyCheck, SeesPadding) {
  EXPECT_EQ(keys_for("CHAR(2)", key_texts({"a "}), "VARCHAR(2)", key_texts({"a"})), "unique");
  EXPECT_EQ(keys_for("CHAR(2)", key_texts({"ab"}), "VARCHAR(5)", key_texts({"ab"})), "unique foreign");
  EXPECT_EQ(keys_for("VARCHAR", key_texts({"a "}), key_texts({"a"})), "unique");
  EXPECT_EQ(keys_for("BIT(2)", key_texts({"10"}), "BIT VARYING(3)", key_texts({"1"})), "unique");
  EXPECT_EQ(keys_for("BIT(2)", key_texts({"10"}), "BIT VARYING(3)", key_texts({"10"})), "unique foreign");
}

TEST(KeyCheck, SeesWhatTheOptionsChange) {
  const std::vector<Value> controls = key_texts({"a\x01", "a\x02"});
  EXPECT_EQ(keys_for("CLOB", controls, {}, {.mapping = {.invalid_chars = InvalidChars::replace}}), "none");
  EXPECT_EQ(keys_for("CLOB", key_texts({"a\x01", "b\x02"}), key_texts({"b\x02"}),
                     {.mapping = {.invalid_chars = InvalidChars::replace}}),
            "unique foreign");
  EXPECT_EQ(keys_for("CLOB", controls, controls, {.mapping = {.invalid_chars = InvalidChars::escape}}),
            "unique foreign");
  const std::vector<ColumnType> integers{{"p.k", IntegerType{}}, {"c.k", IntegerType{}}};
  EXPECT_EQ(keys_for("CLOB", key_texts({"1", "01"}), {}, {.column_types = integers}), "none");
  EXPECT_EQ(keys_for("CLOB", key_texts({"1", "02"}), key_texts({"02"}), {.column_types = integers}),
            "unique foreign");
  const ExportOptions nulling{.mapping = {.invalid_values = InvalidValues::null}};
  EXPECT_EQ(keys_for("VARCHAR(1)", key_texts({"a", "bb"}), "VARCHAR(2)", key_texts({"bb"}), nulling),
            "unique");
  EXPECT_EQ(keys_for("VARCHAR(1)", key_texts({"a", "bb", "cc"}), key_texts({"bb"}), nulling),
            "unique foreign");
}

TEST(KeyCheck, ReadsNoRowsForSafeKeysAndEachTableOnceForOthers) {
  const SqlType domain = NamedType{NamedType::Kind::domain, {"db", "s", "d"}, IntegerType{}};
  const SqlType zoned_domain = NamedType{NamedType::Kind::domain, {"db", "s", "d"}, TimeType{0, true}};
  const auto reads_for = [](const SqlType& type) {
    KeyedSource source(type, {}, type, {});
    const Export job(source, {.mapping = {.keys = true}});
    return source.read_count();
  };
  for (const char* type :
       {"BIGINT", "DECIMAL(20,2)", "VARCHAR(9)", "CHAR(2)", "CLOB", "BLOB", "UUID", "DATE", "TIMESTAMP"})
    EXPECT_EQ(reads_for(SqlType::parse(type)), 0) << type;
  EXPECT_EQ(reads_for(domain), 0);
  EXPECT_EQ(reads_for(zoned_domain), 2);
}

TEST(KeyCheck, CountsAcrossManyRuns) {
  std::vector<Value> parent(270'000);
  for (std::size_t i = 0; i < parent.size(); ++i) parent[i] = static_cast<double>(i) * 0.5;
  std::vector<Value> child(parent.begin(), parent.begin() + 5000);
  child.insert(child.end(), {-1.0, -1.0, parent.back()});
  parent.emplace_back(7.5);
  KeyedSource source(FloatType{}, parent, FloatType{}, child);
  std::vector<std::string> warnings;
  const Export job(source, {.mapping = {.keys = true}, .on_warning = [&](const Diagnostic& warning) {
                              warnings.push_back(warning.message);
                            }});
  EXPECT_THAT(warnings,
              ElementsAre(HasSubstr(": 1 row(s) repeat"), HasSubstr(": 2 row(s) have no exact match")));
}

TEST(KeyCheck, SeesTheFormsThatSqliteTellsApart) {
  const auto keys_of = [](std::string_view type, std::string_view parent, std::string_view child) {
    const TempDir dir;
    const std::string sql = fmt::format(
        "CREATE TABLE p (k {0}, n INT, UNIQUE (k, n)); CREATE TABLE c (n INT, k {0}, FOREIGN KEY (n, k) "
        "REFERENCES p (n, k));"
        "INSERT INTO p SELECT column1, 1 FROM (VALUES {1}); INSERT INTO c SELECT 1, {2};",
        type, parent, child);
    return kept_keys(export_location(dir.sqlite("db", sql), {.mapping = {.keys = true}}), 2);
  };
  EXPECT_EQ(keys_of("", "(1), ('1')", "1"), "none");
  EXPECT_EQ(keys_of("", "(1), ('1.0'), (NULL), (NULL)", "'1'"), "unique foreign");
  EXPECT_EQ(keys_of("TEXT", "('a'), (x'61')", "'a'"), "none");
  EXPECT_EQ(keys_of("BOOLEAN", "(1), ('true')", "1"), "none");
  EXPECT_EQ(keys_of("DATETIME", "('2024-02-29'), ('2024-02-29T00:00')", "NULL"), "none");
  EXPECT_EQ(keys_of("TIMESTAMPTZ", "('2024-02-29 10:00:00.5Z'), ('2024-02-29 11:00:00.5+01:00')", "NULL"),
            "none");
  EXPECT_EQ(keys_of("DATE", "('2024-02-29')", "'2024-02-29 00:00:00'"), "unique foreign");
  EXPECT_EQ(
      keys_of("UUID", "('a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'), ('A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11')",
              "NULL"),
      "none");
}

TEST(KeyCheck, DecodesAScriptsHierarchyids) {
  const auto keys_of = [](std::string_view parent) {
    const TempDir dir;
    const std::string sql = fmt::format(
        "CREATE TABLE [p] ([k] hierarchyid PRIMARY KEY)\nGO\nCREATE TABLE [c] ([k] hierarchyid REFERENCES "
        "[p])\nGO\n"
        "INSERT [p] VALUES {}\nINSERT [c] VALUES (N'/1/')\nGO\n",
        parent);
    return kept_keys(export_location(dir.write("db.sql", sql), {.mapping = {.keys = true}}), 2);
  };
  EXPECT_EQ(keys_of("(0x58), (N'/1/')"), "none");
  EXPECT_EQ(keys_of("(0x58), (N'/2/')"), "unique foreign");
}

}  // namespace
}  // namespace sqlxml::test
