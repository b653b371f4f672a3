#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace sqlxml::test {

using TsvRow = std::map<std::string, std::string>;

/// The rows under a header row, by column name. In a cell, \\ \n \r \t \0 and \xHH are escapes, and any
/// other backslash stands for itself. Empty lines, and lines that start with #, are passed over.
std::vector<TsvRow> read_tsv(const std::filesystem::path& path);

std::vector<std::string> split(std::string_view text, char separator);

}  // namespace sqlxml::test
