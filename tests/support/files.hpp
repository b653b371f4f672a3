#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace sqlxml::test {

std::string read_file(const std::filesystem::path& path);

/// A path inside the project.
std::filesystem::path source_path(std::string_view relative);

/// A path inside the folder that SQLXML_CORPUS names; empty if that is unset.
std::filesystem::path corpus_path(std::string_view relative = {});

#define SKIP_WITHOUT_CORPUS() \
  if (::sqlxml::test::corpus_path().empty()) GTEST_SKIP() << "SQLXML_CORPUS is not set"

/// A folder that goes, with all in it, when the test ends.
class TempDir {
 public:
  TempDir();
  TempDir(const TempDir&) = delete;
  TempDir& operator=(const TempDir&) = delete;
  ~TempDir();

  std::string path(std::string_view name = {}) const { return root_ / name; }

  /// Returns the path.
  std::string write(std::string_view name, std::string_view content) const;
  std::string read(std::string_view name) const { return read_file(path(name)); }

  /// Runs `sql` in SQLite's own shell, and returns the database's path.
  std::string sqlite(std::string_view name, std::string_view sql) const;

  /// In order of name, hidden files too.
  std::vector<std::string> list() const;

 private:
  std::filesystem::path root_;
};

/// The bytes that hex digits spell. White space is passed over.
std::string from_hex(std::string_view hex);
std::string to_hex(std::string_view bytes);

}  // namespace sqlxml::test
