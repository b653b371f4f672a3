// Drivers that lack functions or break ODBC's rules, as played by mock_driver.cpp.

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "tests/support/live.hpp"

namespace sqlxml::test {
namespace {

Exported export_mock_table(const std::string& settings, const std::string& table,
                           ExportOptions options = {}) {
  const std::filesystem::path driver =
      std::filesystem::read_symlink("/proc/self/exe").replace_filename("libsqlxml_mock_driver.so");
  if (table.starts_with("SELECT ")) {
    options.selection.query = table;
  } else if (!table.empty()) {
    options.selection.tables = {table};
  }
  return export_location(fmt::format("odbc:Driver={};{}", driver.string(), settings), options);
}

TEST(MockDriver, GivesEveryRowWithOrWithoutBlocks) {
  // Of 1 to 3000, the 428 multiples of 7 are null: 4501500 - 7 * (428 * 429 / 2) is left.
  for (const std::string fault : {"none", "no_arrays", "small_arrays", "no_count", "no_columns"}) {
    EXPECT_EQ(xpath(export_mock_table("Fault=" + fault, "numbers").document,
                    "concat(count(//row), ' ', count(//n), ' ', sum(//n))"),
              "3000 2572 3858858")
        << fault;
  }
}

TEST(MockDriver, GivesALongValueHoweverItCountsThePieces) {
  std::string text = "a";
  for (int i = 0; i < 3000; ++i) text += "📦";
  for (const std::string fault : {"none", "no_total", "piece_length", "whole_characters", "huge_length"}) {
    EXPECT_TRUE(on_one_line(export_mock_table("Fault=" + fault, "texts").document) ==
                "<texts><row><s>" + text + "</s></row><row/></texts>")
        << fault;
  }
}

TEST(MockDriver, IsFoundOutWhenItLosesOrDamagesRows) {
  const std::vector<std::pair<std::string, std::string>> faults{
      {"long_stride", "wrote past the end of a buffer"},
      {"short_lengths", "32-bit lengths"},
      {"unset_length", "no valid length"},
      {"negative_length", "no valid length"},
      {"high_count", "more rows than a block holds"},
      {"row_error", "the ODBC driver failed"},
      {"error_as_warning", "division by zero [SQLSTATE 22012]"},
      {"cut_fraction", "cut a value (fractional truncation)"},
  };
  for (const auto& fault : faults)
    EXPECT_ERROR(export_mock_table("Fault=" + fault.first, "numbers"), fault.second);
  EXPECT_ERROR(export_mock_table("Fault=long_piece", "texts"), "wrote past the end of a buffer");
  EXPECT_ERROR(export_mock_table("Fault=lost_piece", "texts"), "did not give the whole of a value");
}

TEST(MockDriver, ALostConnectionLeavesNoTableOut) {
  EXPECT_ERROR(export_mock_table("Fault=lost_connection", ""), "the connection was lost");
}

TEST(MockDriver, ColumnsComeFromTheCatalog) {
  EXPECT_EQ(on_one_line(export_mock_table("", "a_b").document),
            "<a_b><row><id>1</id><valid_from>2020</valid_from><name>Ann</name></row></a_b>");
  const Exported partly = export_mock_table("", "axb");
  EXPECT_EQ(on_one_line(partly.document), "<axb><row><shown>yes</shown></row></axb>");
  EXPECT_THAT(partly.warnings,
              ElementsAre(HasSubstr(R"(column "salary": it cannot be read (permission denied))")));
  EXPECT_ERROR(export_mock_table("", "internals"), "there is no table");
}

TEST(MockDriver, MissingKeyFunctionsAreNamed) {
  EXPECT_THAT(export_mock_table("", "a_b", {.mapping = {.keys = true}}).warnings,
              ElementsAre(HasSubstr("cannot give its keys"), HasSubstr("cannot give its foreign keys")));
}

TEST(MockDriver, ACharacterSetIsRefusedWhereTheStoredBytesAreOutOfReach) {
  EXPECT_ERROR(export_mock_table(
                   "", "a_b", {.column_types = {{"name", SqlType::parse("VARCHAR(9) CHARACTER SET UTF8")}}}),
               R"(column "name": the driver decodes this text itself)");
}

TEST(MockDriver, OraclesNumbersAndTimestampsKeepTheirDigits) {
  const Exported exported = export_mock_table("Product=Oracle", "amounts");
  EXPECT_THAT(column_summary(exported, "plain"), EndsWith(": 12345678901234567890123.5|-0.25"));
  EXPECT_EQ(column_summary(exported, "moment"), "TIMESTAMP_9: 2020-01-02T03:04:05.123456000");
}

TEST(MockDriver, AnErrorThatMySqlsDriverTakesForTheEndFailsTheExport) {
  const std::string query = R"(SELECT * FROM "numbers")";
  EXPECT_EQ(xpath(export_mock_table("Product=MySQL", query).document, "count(//row)"), "3000");
  EXPECT_ERROR(export_mock_table("Product=MySQL;Fault=error_as_end", query), "the query was interrupted");
}

TEST(MockDriver, CatalogRowsAreReadWhenTheDriverQualifiesColumnNames) {
  EXPECT_ERROR(export_mock_table("Product=MySQL;Fault=error_as_end,full_names", R"(SELECT * FROM "numbers")"),
               "the query was interrupted");
}

}  // namespace
}  // namespace sqlxml::test
