// What the docs point to exists.
#include <regex>
#include <set>

#include "base/internal/ascii.hpp"
#include "tests/docs/pages.hpp"

namespace sqlxml::test {
namespace {

/// The first group of each match.
std::vector<std::string> captures(const std::string& text, const std::string& pattern) {
  std::vector<std::string> found;
  const std::regex expression(pattern);
  for (std::sregex_iterator match(text.begin(), text.end(), expression); match != std::sregex_iterator();
       ++match)
    found.push_back(match->str(1));
  return found;
}

std::set<std::string> anchors_of(const std::filesystem::path& page) {
  std::set<std::string> anchors;
  for (const std::string& heading : captures(read_file(page), "\n#+ (.+)")) {
    std::string anchor;
    for (const char c : to_lower(heading)) {
      if (is_letter(c) || is_digit(c) || c == ' ' || c == '-') anchor += c == ' ' ? '-' : c;
    }
    anchors.insert(anchor);
  }
  return anchors;
}

TEST(Docs, LinkToFilesAndHeadingsThatExist) {
  for (const Page& page : all_pages()) {
    for (const std::string& link : captures(page.text, R"(\]\(([^): ]+)\))")) {
      const std::vector<std::string> parts = split(link, '#');
      const std::filesystem::path target = parts[0].empty() ? page.path : page.path.parent_path() / parts[0];
      EXPECT_TRUE(exists(target) && (parts.size() == 1 || anchors_of(target).contains(parts[1])))
          << page.path << link;
    }
    for (const std::string& path :
         captures(page.text, "`((tests|conformance|examples|scripts|bench)/[^` ]*)`"))
      EXPECT_TRUE(exists(source_path(path))) << page.path << path;
  }
}

TEST(Docs, NameTestsThatExist) {
  std::set<std::string> tests;
  for (const char* folder : {"tests", "conformance"}) {
    for (const auto& entry : std::filesystem::recursive_directory_iterator(source_path(folder))) {
      if (entry.path().extension() != ".cpp") continue;
      for (const std::string& name : captures(read_file(entry), R"(\nTEST(?:_F|_P)?\((\w+, \w+))")) {
        const std::vector<std::string> parts = split(name, ',');
        tests.insert({parts[0] + "." + parts[1].substr(1), parts[0] + ".*"});
      }
    }
  }
  const std::vector<std::string> named =
      captures(read_file(source_path("docs/conformance.md")) + read_file(source_path("docs/limits.md")),
               R"(`([A-Z]\w+\.([A-Z]\w+|\*))`)");
  EXPECT_GT(named.size(), 100U);
  for (const std::string& name : named) EXPECT_TRUE(tests.contains(name)) << name;
}

}  // namespace
}  // namespace sqlxml::test
