// The docs' examples are run. Those in C++ are files of examples/, which tests/package builds and runs.
#include <csignal>
#include <regex>

#include "tests/docs/pages.hpp"
#include "tests/support/servers.hpp"

namespace sqlxml::test {
namespace {

std::string text_of_block(const CodeBlock& block) { return fmt::format("{}\n", fmt::join(block, "\n")); }

TEST(Docs, ShowWholeFilesOfCppAndCMake) {
  std::vector<std::string> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(source_path("examples"))) {
    if (entry.is_regular_file()) files.push_back(read_file(entry));
  }
  for (const Page& page : all_pages()) {
    for (const char* language : {"cpp", "cmake"}) {
      for (const CodeBlock& block : code_blocks(page, language))
        EXPECT_EQ(std::ranges::count(files, text_of_block(block)), 1) << text_of_block(block);
    }
  }
}

TEST(Docs, ShowWhatCommandsPrint) {
  const TempDir dir;
  int count = 0;
  for (const Page& page : all_pages()) {
    for (const CodeBlock& block : code_blocks(page, "console")) {
      std::string transcript;
      for (const std::string& line : block) {
        if (!line.starts_with("$ ")) continue;
        const Outcome outcome = run(shell_in(dir, line.substr(2)));
        transcript += line + "\n" + outcome.out + outcome.err;
        ++count;
      }
      EXPECT_EQ(transcript, text_of_block(block));
    }
  }
  EXPECT_GT(count, 0);
}

TEST(Docs, ShowATableBesideItsDocumentAndXsd) {
  const Page readme = all_pages().front();
  const TempDir dir;
  dir.sqlite("shop.sqlite", text_of_block(code_blocks(readme, "sql").at(0)));
  const std::string exported =
      output_of(shell_in(dir, "sqlxml export shop.sqlite --table products --no-annotations --xsd xsd"));
  const std::vector<CodeBlock> shown = code_blocks(readme, "xml");
  EXPECT_EQ(exported, text_of_block(shown.at(0)));
  EXPECT_THAT(on_one_line(dir.read("xsd")), HasSubstr(on_one_line(text_of_block(shown.at(1)))));
}

/// Runs a page's blocks of sh among the files that they name, with servers of the test's own for theirs.
class ShellExamples : public testing::Test {
 protected:
  ShellExamples() {
    postgres_.sql("CREATE DATABASE shop");
    postgres_.sql(
        "CREATE SCHEMA sales; CREATE TABLE sales.orders (id int PRIMARY KEY); INSERT INTO sales.orders "
        "VALUES (1)",
        "shop");
  }

  void run_block(const CodeBlock& block) {
    const TempDir dir;
    output_of(shell_in(dir, fmt::format("ln -s '{}' examples\n{}", source_path("examples").string(),
                                        read_file(source_path("tests/docs/make-files")))));
    std::string settings;
    std::string port = "0";
    std::optional<Process> server;
    for (std::string line : block) {
      // Building and installing are the matter of tests/package, and of the tests' own run.
      if (std::regex_search(line, std::regex("^(scripts/|bench/|cmake |cpack |sudo |g\\+\\+ )"))) continue;
      line = std::regex_replace(line, std::regex("postgresql://[^ ]+|(pg_dump )shop"),
                                "$1'" + postgres_.url("shop") + "'");
      line = std::regex_replace(line, std::regex("mysql://[^ ]+"), "'" + mariadb_.url() + "'");
      line = std::regex_replace(line, std::regex("5000"), port);
      if (line.starts_with("export ")) {
        settings += line + "\n";
      } else if (line.ends_with('&')) {
        server.emplace(shell_in(dir, settings + "exec " + line.substr(0, line.size() - 1)));
        wait_until([&] { return server->errors_so_far().ends_with('\n'); });
        port = words(split(server->errors_so_far(), ':').back()).at(0);
      } else {
        const Outcome outcome = run(shell_in(dir, settings + line));
        EXPECT_THAT(outcome.status, testing::AnyOf(0, 128 + SIGPIPE)) << line << "\n" << outcome;
        ++count_;
      }
    }
  }

  PostgresServer postgres_;
  MariaDbServer mariadb_;
  int count_ = 0;
};

TEST_F(ShellExamples, Succeed) {
  for (const Page& page : all_pages()) {
    for (const CodeBlock& block : code_blocks(page, "sh")) run_block(block);
  }
  EXPECT_GT(count_, 15);
}

}  // namespace
}  // namespace sqlxml::test
