// An import into SQLite loads a large table on a second thread, with the same rows, warnings and errors.
#include <thread>

#include "tests/import/support.hpp"

namespace sqlxml::test {
namespace {

class BackgroundLoad : public testing::Test {
 protected:
  /// The value of v in one row becomes `text`.
  static Exported with_value(const Exported& exported, int row, std::string_view text) {
    return edited(exported, fmt::format("<v>{}.25</v>", row), fmt::format("<v>{}</v>", text));
  }

  static Exported with_repeated_key(const Exported& exported, int row) {
    return edited(exported, fmt::format("<id>{}</id>", row), "<id>1</id>");
  }

  void import_with(const Exported& exported, const ImportOptions& options) const {
    Import job(copy, mapping_of(exported.xsd), options);
    StringSource document(exported.document);
    job.load(document);
    job.commit();
  }

  TempDir dir;
  /// Its table t fills a dozen batches.
  std::string original = dir.sqlite("t.db", R"(
    CREATE TABLE t (id INTEGER PRIMARY KEY, v DECIMAL(30,2), f REAL, s TEXT, day DATE, at DATETIME, a INT, b INT);
    INSERT INTO t (id, v, f, s, day, at) SELECT value, value + 0.25, value + 0.5, 'é<' || value, date(2450000 + value),
      datetime(value * 4001, 'unixepoch') FROM generate_series(1, 12000);
    CREATE TABLE u (n INT); INSERT INTO u VALUES (1);)");
  Exported rows = export_location(original, {.mapping = {.keys = true}});
  std::string copy = dir.path("copy.db");
};

TEST_F(BackgroundLoad, GivesEveryRowInOrder) {
  in_sqlite(original, "UPDATE t SET s = printf('%.2000000c', 'x') WHERE id = 5000");
  const std::string all = ".mode quote\nSELECT rowid, * FROM t; SELECT * FROM u;";
  for (const Format format : {Format::xml, Format::binxml}) {
    EXPECT_THAT(import_into(copy, export_location(original, {.output = {format}}), replacing), IsEmpty());
    EXPECT_TRUE(in_sqlite(copy, all) == in_sqlite(original, all));
  }
}

TEST_F(BackgroundLoad, ReportsTheFirstErrorWithItsRowAndLeavesNoFile) {
  const auto error_for = [&](const Exported& exported) {
    return error_of([&] { import_into(copy, exported); });
  };
  for (const int row : {2, 6000, 12000}) {
    EXPECT_THAT(error_for(with_repeated_key(rows, row)),
                StartsWith(fmt::format("table \"t\", row {}: UNIQUE", row)));
  }
  // The parser reaches its error while the batch before is still being loaded.
  EXPECT_THAT(error_for(with_value(with_repeated_key(rows, 6144), 6145, "x")),
              StartsWith("table \"t\", row 6144: UNIQUE"));
  EXPECT_THAT(error_for(with_value(with_repeated_key(rows, 9000), 6145, "x")),
              AllOf(HasSubstr("line "), HasSubstr("row 6145, column \"v\"")));
  EXPECT_THAT(dir.list(), ElementsAre("t.db"));
}

TEST_F(BackgroundLoad, RunsTriggersAndRollsAnExistingTableBack) {
  in_sqlite(copy, R"(
    CREATE TABLE t (id, v, f, s, day, at, a, b); CREATE TABLE log (id); INSERT INTO log VALUES (0);
    CREATE TRIGGER note AFTER INSERT ON t BEGIN
      INSERT INTO log VALUES (new.id); SELECT RAISE(FAIL, 'too large') WHERE new.v > 20000; END;)");
  EXPECT_ERROR(import_into(copy, with_value(rows, 7000, "20001.00"), appending), "row 7000: too large");
  EXPECT_EQ(in_sqlite(copy, "SELECT count(*) FROM t; SELECT count(*) FROM log"), "0\n1\n");
  import_into(copy, rows, appending);
  EXPECT_EQ(in_sqlite(copy, "SELECT count(*), sum(id = rowid - 1) FROM log"), "12001|12001\n");
}

TEST_F(BackgroundLoad, CallsTheHandlersOnTheCallersThread) {
  const std::thread::id caller = std::this_thread::get_id();
  const std::string long_number = "1234567890123456789012345.25";
  const Exported odd = edited(with_value(rows, 11999, long_number), "<f>3000.5</f>", "<f>NaN</f>");
  std::vector<std::string> warnings;
  std::uint64_t most_rows = 0;
  const auto on_warning = [&](const Diagnostic& warning) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    warnings.push_back(to_string(warning));
  };
  const auto on_progress = [&](const Progress& progress) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    most_rows = std::max(most_rows, progress.rows);
  };
  import_with(odd, {.on_warning = on_warning, .on_progress = on_progress});
  EXPECT_THAT(warnings,
              ElementsAre(HasSubstr("row 3000, column \"f\""), HasSubstr("row 11999, column \"v\"")));
  EXPECT_EQ(most_rows, 12000);
  EXPECT_EQ(in_sqlite(copy, "SELECT v FROM t WHERE id IN (1, 11999)"), "1.25\n" + long_number + "\n");
}

TEST_F(BackgroundLoad, EndsWhenAHandlerThrows) {
  const Exported odd = with_repeated_key(edited(rows, "<f>3000.5</f>", "<f>NaN</f>"), 3100);
  EXPECT_ERROR(import_with(odd, {.on_warning = [](const Diagnostic&) { throw Error("cancelled"); }}),
               "cancelled");
  const auto cancel_late = [](const Progress& progress) {
    if (progress.rows > 5000) throw Error("cancelled");
  };
  EXPECT_ERROR(import_with(rows, {.on_progress = cancel_late}), "cancelled");
  EXPECT_THAT(dir.list(), ElementsAre("t.db"));
}

TEST(ShortDecimals, AreStoredAsSqliteStoresTheirLiterals) {
  const TempDir dir;
  const std::string insert =
      R"(INSERT INTO t VALUES (0.000), (7.000), (-7.000), (0.001), (-0.300), (123456.789),
    (999999999999.999), (999999999999.000), (1000000000000.125), (-1000000000000.000);)";
  const Exported exported = export_sql("CREATE TABLE t (v DECIMAL(20,3));" + insert);
  for (const std::string affinity : {"NUMERIC", "REAL"}) {
    const std::string create = "CREATE TABLE t (v " + affinity + ");";
    const std::string ours = dir.sqlite(affinity + ".db", create);
    import_into(ours, exported, appending);
    const std::string select = "SELECT typeof(v), quote(v) FROM t;";
    EXPECT_EQ(in_sqlite(ours, select), in_sqlite(":memory:", fmt::format("{}{}{}", create, insert, select)));
  }
}

}  // namespace
}  // namespace sqlxml::test
