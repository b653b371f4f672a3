#include "base/internal/paths.hpp"

#include <unistd.h>

#include "base/internal/messages.hpp"
#include "base/internal/number_text.hpp"

namespace sqlxml {

namespace fs = std::filesystem;

fs::path directory_of(const fs::path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

namespace {

/// Follows symbolic links, but not one in /proc, which stands for an open file rather than for a path.
fs::path follow_links(fs::path path) {
  constexpr int max_symbolic_links = 40;
  std::error_code ignored;
  for (int hop = 0; hop < max_symbolic_links && fs::is_symlink(path, ignored); ++hop) {
    if (fs::canonical(directory_of(path), ignored).string().starts_with("/proc/")) break;
    path = directory_of(path) / fs::read_symlink(path, ignored);
  }
  return path;
}

}  // namespace

std::optional<int> own_descriptor(const fs::path& path) {
  if (path == "-") return STDOUT_FILENO;
  std::error_code ignored;
  const fs::path end = follow_links(path);
  if (!fs::equivalent(directory_of(end), "/proc/self/fd", ignored)) return std::nullopt;
  return parse_integer<int>(end.filename().string());
}

std::optional<fs::path> replaceable_target(const fs::path& path) {
  std::error_code ignored;
  const fs::path end = follow_links(path);
  const fs::file_type type = fs::symlink_status(end, ignored).type();
  if (type != fs::file_type::regular && type != fs::file_type::not_found) return std::nullopt;
  return end.has_filename() ? std::optional(end) : std::nullopt;
}

bool is_same_file(const fs::path& a, const fs::path& b) {
  std::error_code ignored;
  if (fs::exists(a, ignored)) return fs::is_regular_file(a, ignored) && fs::equivalent(a, b, ignored);
  const std::optional<fs::path> first = replaceable_target(a);
  const std::optional<fs::path> second = replaceable_target(b);
  return first && second && first->filename() == second->filename() &&
         fs::equivalent(directory_of(*first), directory_of(*second), ignored);
}

void refuse_to_overwrite(const fs::path& input, const fs::path& output) {
  if (is_same_file(input == "-" ? "/dev/stdin" : input, output == "-" ? "/dev/stdout" : output))
    throw Error::usage("the output " + quote_name(output.string()) + " is the input; choose another path");
}

}  // namespace sqlxml
