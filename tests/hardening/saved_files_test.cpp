// However a file was saved, the command gives what it gives for the clean one.
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

/// Filters from UTF-8 with line feeds.
constexpr std::array line_end_filters{R"(sed 's/$/\r/')", R"(tr '\n' '\r')", "head -c -1",
                                      R"(sed '$s/$/\n\n  /')"};
constexpr std::array encoding_filters{R"({ printf '\377\376'; iconv -f UTF-8 -t UTF-16LE; })",
                                      R"({ printf '\376\377'; iconv -f UTF-8 -t UTF-16BE; })",
                                      R"({ printf '\357\273\277'; cat; })", "iconv -f UTF-8 -t UTF-16LE",
                                      "iconv -f UTF-8 -t UTF-32"};

class SavedFile : public testing::Test {
 protected:
  /// Returns what `command` prints for the clean file, which it reads as "file".
  std::string expect_alike(std::string_view clean, const std::string& command,
                           std::vector<std::string> filters) const {
    dir_.write("clean", clean);
    const auto result_after = [&](const std::string& filter) {
      const Outcome outcome = run(shell_in(dir_, fmt::format("cat clean | {} >file; {}", filter, command)));
      return outcome.status == 0 ? outcome.out : outcome.err;
    };
    for (const char* line_ends : line_end_filters) {
      filters.emplace_back(line_ends);
      filters.push_back(fmt::format("{} | {}", line_ends, encoding_filters.front()));
    }
    filters.insert(filters.end(), encoding_filters.begin(), encoding_filters.end());
    std::string expected = result_after("cat");
    for (const std::string& filter : filters) EXPECT_EQ(result_after(filter), expected) << filter;
    return expected;
  }

  static std::string declared_in(std::string_view encoding, std::string_view label) {
    return fmt::format(R"({{ echo '<?xml version="1.0" encoding="{}"?>'; cat; }} | iconv -f UTF-8 -t {})",
                       label, encoding);
  }

  static std::vector<std::string> xml_filters() {
    return {declared_in("UTF-8", "utf-8"),
            declared_in("CP1252", "Windows-1252"),
            declared_in("ISO-8859-15", "iso-8859-15"),
            declared_in("UTF-16", "UTF-16"),
            declared_in("GB18030", "GB18030"),
            declared_in("UTF-8", "utf-16")};  // As .NET's StringWriter labels it.
  }

  void export_sample() const {
    dir_.sqlite("db",
                "CREATE TABLE \"Größe\" (v TEXT); INSERT INTO \"Größe\" VALUES ('é' || char(10) || '€');");
    output_of(shell_in(dir_, "sqlxml export db --xsd db.xsd -o db.xml"));
  }

  TempDir dir_;
};

TEST_F(SavedFile, OfAScript) {
  const std::string lower_case = R"(sed -E 's/[A-Z]{2,}/\L&/g')";
  const std::string title_case = R"(sed -E 's/([A-Z])([A-Z]+)/\1\L\2/g')";
  const std::vector<std::string> filters{lower_case, title_case, "iconv -f UTF-8 -t CP1252",
                                         R"(sed 's/^ */\t/; s/$/ /')"};
  for (const char* script :
       {"-- Größen\nCREATE TABLE \"t\" (\n  \"v\" VARCHAR(9) NOT NULL, \"d\" DATE);\n"
        "INSERT INTO \"t\" VALUES ('é€', DATE '2024-02-29');\n",
        "-- Größen\nSET ANSI_NULLS ON\nGO\nCREATE TABLE [t] (\n  [v] NVARCHAR(9) NOT NULL, [d] DATE)\nGO\n"
        "INSERT [t] VALUES (N'é€', CAST('2024-02-29' AS DATE))\nGO\n",
        "# Größen\nCREATE TABLE `t` (\n  `v` VARCHAR(9) NOT NULL, `d` DATE) ENGINE=InnoDB;\nLOCK TABLES `t` "
        "WRITE;\n"
        "INSERT INTO `t` VALUES ('é€', '2024-02-29');\nUNLOCK TABLES;\n"}) {
    EXPECT_THAT(expect_alike(script, "sqlxml export -q file --xsd xsd; cat xsd", filters),
                HasSubstr("<row><v>é€</v><d>2024-02-29</d></row>"));
  }
}

TEST_F(SavedFile, OfADocument) {
  export_sample();
  EXPECT_THAT(expect_alike(dir_.read("db.xml"),
                           "sqlxml validate file --xsd db.xsd; sqlxml import file --xsd db.xsd --into -; "
                           "sqlxml convert file --to nbfx | sqlxml convert -",
                           xml_filters()),
              AllOf(HasSubstr("U&'é\\000A€'"), HasSubstr("<Größe>\n<row><v>é\n€</v></row>")));
}

TEST_F(SavedFile, OfAnXsd) {
  export_sample();
  EXPECT_THAT(expect_alike(output_of(shell_in(dir_, "grep -v '^<?xml' db.xsd")),
                           "sqlxml validate db.xml --xsd file; sqlxml import db.xml --xsd file --into -",
                           xml_filters()),
              HasSubstr(R"(CREATE TABLE "main"."Größe")"));
}

}  // namespace
}  // namespace sqlxml::test
