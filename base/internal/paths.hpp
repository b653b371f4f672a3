#pragma once

#include <filesystem>
#include <optional>

namespace sqlxml {

std::filesystem::path directory_of(const std::filesystem::path& path);

/// The descriptor that "-", /dev/stdout or /dev/fd/N stands for as an output.
std::optional<int> own_descriptor(const std::filesystem::path& path);

/// The regular file, existing or not, that `path` leads to. There is none for a device or a FIFO, or for
/// /dev/stdout and its like, where a rename would undo the shell's redirection.
std::optional<std::filesystem::path> replaceable_target(const std::filesystem::path& path);

/// Whether two paths, existing or not, lead to one regular file.
bool is_same_file(const std::filesystem::path& a, const std::filesystem::path& b);

/// A usage error if writing `output` would destroy `input`. "-" is standard input or output.
void refuse_to_overwrite(const std::filesystem::path& input, const std::filesystem::path& output);

}  // namespace sqlxml
