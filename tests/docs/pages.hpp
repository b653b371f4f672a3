#pragma once

#include "tests/support/test.hpp"

namespace sqlxml::test {

struct Page {
  std::filesystem::path path;
  std::string text;
};

/// The README and the manual.
inline std::vector<Page> all_pages() {
  std::vector<Page> pages{{source_path("README.md"), read_file(source_path("README.md"))}};
  for (const auto& entry : std::filesystem::directory_iterator(source_path("docs"))) {
    if (entry.path().extension() == ".md") pages.push_back({entry.path(), read_file(entry.path())});
  }
  return pages;
}

using CodeBlock = std::vector<std::string>;

/// The lines of each fenced block that is marked with `language`.
inline std::vector<CodeBlock> code_blocks(const Page& page, const std::string& language) {
  std::vector<CodeBlock> blocks;
  bool is_inside = false;
  for (const std::string& line : split(page.text, '\n')) {
    if (line.starts_with("```")) {
      is_inside = line == "```" + language;
      if (is_inside) blocks.emplace_back();
    } else if (is_inside) {
      blocks.back().push_back(line);
    }
  }
  return blocks;
}

}  // namespace sqlxml::test
