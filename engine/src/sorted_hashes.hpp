#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "base/internal/posix_file.hpp"
#include "engine/src/key_hash.hpp"

// An external merge sort of hashes, so that checking a key does not hold every row's hash in memory.
namespace sqlxml {

/// A temporary file of hashes. It is made at the first write, and has no name.
class HashFile {
 public:
  /// A stretch of the file, counted in hashes.
  struct Run {
    std::uint64_t start;
    std::uint64_t size;
  };

  Run append(std::span<const KeyHash> hashes);
  void read(std::uint64_t start, std::span<KeyHash> hashes) const;

 private:
  std::unique_ptr<PosixFile> file_;
  std::uint64_t size_ = 0;
};

/// A list of hashes, kept as sorted runs in a file that several lists may share.
class SortedHashes {
 public:
  explicit SortedHashes(HashFile& file) : file_(file) {}

  void add(KeyHash hash);
  /// Must follow the last `add`. Only a short list stays in memory after it.
  void finish();

  /// How many hashes equal an earlier one.
  std::uint64_t count_repeats() const;
  std::uint64_t count_missing_from(const SortedHashes& other) const;

 private:
  class Merge;

  void write_run();

  HashFile& file_;
  std::vector<HashFile::Run> runs_;
  std::vector<KeyHash> unwritten_;
};

}  // namespace sqlxml
