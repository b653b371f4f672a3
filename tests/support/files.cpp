#include "tests/support/files.hpp"

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

#include <fmt/format.h>

#include "tests/support/process.hpp"

namespace sqlxml::test {

namespace fs = std::filesystem;

std::string read_file(const fs::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

fs::path source_path(std::string_view relative) { return fs::path(SQLXML_SOURCE_DIR) / relative; }

fs::path corpus_path(std::string_view relative) {
  const char* root = std::getenv("SQLXML_CORPUS");
  return root == nullptr || *root == '\0' ? fs::path() : source_path(root) / relative;
}

TempDir::TempDir() {
  std::string pattern = fs::temp_directory_path() / "sqlxml-test-XXXXXX";
  if (::mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  root_ = pattern;
}

TempDir::~TempDir() {
  std::error_code ignored;
  fs::remove_all(root_, ignored);
}

std::string TempDir::write(std::string_view name, std::string_view content) const {
  if (!(std::ofstream(path(name), std::ios::binary) << content))
    throw std::runtime_error("cannot write " + path(name));
  return path(name);
}

std::string TempDir::sqlite(std::string_view name, std::string_view sql) const {
  output_of({"sqlite3", "-bail", "-cmd", "PRAGMA synchronous = OFF", path(name)}, sql);
  return path(name);
}

std::vector<std::string> TempDir::list() const {
  std::vector<std::string> names;
  for (const fs::directory_entry& entry : fs::directory_iterator(root_))
    names.push_back(entry.path().filename());
  std::ranges::sort(names);
  return names;
}

std::string from_hex(std::string_view hex) {
  std::string digits(hex);
  std::erase_if(digits, [](char c) { return c == ' ' || c == '\n'; });
  std::string bytes;
  for (std::size_t i = 0; i < digits.size(); i += 2)
    bytes += static_cast<char>(std::stoi(digits.substr(i, 2), nullptr, 16));
  return bytes;
}

std::string to_hex(std::string_view bytes) {
  std::string hex;
  for (const char c : bytes) hex += fmt::format("{:02X}", static_cast<unsigned char>(c));
  return hex;
}

}  // namespace sqlxml::test
