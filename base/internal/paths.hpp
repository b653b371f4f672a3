#pragma once

#include <filesystem>
#include <optional>

namespace sqlxml {

std::filesystem::path directory_of(const std::filesystem::path& path);

/// For an output path that stands for a descriptor of this process ("-", /dev/stdout or /dev/fd/N), returns
/// that descriptor.
std::optional<int> own_descriptor(const std::filesystem::path& path);

/// Follows symbolic links to the regular file that writing `path` would replace or create. Returns nullopt
/// for a device or a FIFO, and for paths like /dev/stdout, where a rename would undo the shell's redirection.
std::optional<std::filesystem::path> replaceable_target(const std::filesystem::path& path);

/// Whether two paths lead to the same regular file, which need not exist yet.
bool is_same_file(const std::filesystem::path& a, const std::filesystem::path& b);

/// Throws a usage error if writing `output` would destroy `input`. "-" is standard input or output.
void refuse_to_overwrite(const std::filesystem::path& input, const std::filesystem::path& output);

}  // namespace sqlxml
