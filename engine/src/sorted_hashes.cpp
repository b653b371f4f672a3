#include "engine/src/sorted_hashes.hpp"

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>

#include "base/internal/temporary_path.hpp"

namespace sqlxml {
namespace {

/// A run takes 4 MiB while it is gathered, and 4 KiB while it is merged.
constexpr std::size_t hashes_in_run = std::size_t{1} << 18U;
constexpr std::size_t hashes_in_block = 256;
/// A list of up to 64 KiB is not worth a file.
constexpr std::size_t max_hashes_kept = 4096;

}  // namespace

HashFile::Run HashFile::append(std::span<const KeyHash> hashes) {
  if (!file_) file_ = make_scratch_file();
  file_->write({reinterpret_cast<const char*>(hashes.data()), hashes.size_bytes()});
  const Run run{size_, hashes.size()};
  size_ += hashes.size();
  return run;
}

void HashFile::read(std::uint64_t start, std::span<KeyHash> hashes) const {
  file_->read_at(start * sizeof(KeyHash), {reinterpret_cast<char*>(hashes.data()), hashes.size_bytes()});
}

/// Yields all the hashes of a list in ascending order.
class SortedHashes::Merge {
 public:
  explicit Merge(const SortedHashes& list) : file_(list.file_) {
    cursors_.push_back({.block = list.unwritten_});
    for (const HashFile::Run& run : list.runs_) cursors_.push_back({.unread = run});
    for (std::size_t i = 0; i < cursors_.size(); ++i) advance(i);
  }

  std::optional<KeyHash> next() {
    if (heads_.empty()) return std::nullopt;
    const auto [hash, cursor] = heads_.top();
    heads_.pop();
    advance(cursor);
    return hash;
  }

 private:
  struct Cursor {
    HashFile::Run unread{};
    std::vector<KeyHash> block{};
    std::size_t next = 0;
  };
  /// The least hash that a cursor has left, and the cursor's index.
  using Head = std::pair<KeyHash, std::size_t>;

  void advance(std::size_t index) {
    auto& [unread, block, next] = cursors_[index];
    if (next == block.size()) {
      if (unread.size == 0) return;
      block.resize(std::min<std::uint64_t>(unread.size, hashes_in_block));
      file_.read(unread.start, block);
      unread = {unread.start + block.size(), unread.size - block.size()};
      next = 0;
    }
    heads_.emplace(block[next++], index);
  }

  const HashFile& file_;
  std::vector<Cursor> cursors_;
  std::priority_queue<Head, std::vector<Head>, std::greater<>> heads_;
};

void SortedHashes::add(KeyHash hash) {
  unwritten_.push_back(hash);
  if (unwritten_.size() == hashes_in_run) write_run();
}

void SortedHashes::finish() {
  if (unwritten_.size() > max_hashes_kept) write_run();
  std::ranges::sort(unwritten_);
  unwritten_.shrink_to_fit();
}

void SortedHashes::write_run() {
  std::ranges::sort(unwritten_);
  runs_.push_back(file_.append(unwritten_));
  unwritten_.clear();
}

std::uint64_t SortedHashes::count_repeats() const {
  std::uint64_t repeats = 0;
  Merge hashes(*this);
  std::optional<KeyHash> previous;
  while (const std::optional<KeyHash> hash = hashes.next()) {
    if (hash == previous) ++repeats;
    previous = hash;
  }
  return repeats;
}

std::uint64_t SortedHashes::count_missing_from(const SortedHashes& other) const {
  std::uint64_t missing = 0;
  Merge wanted(*this);
  Merge present(other);
  std::optional<KeyHash> candidate = present.next();
  while (const std::optional<KeyHash> hash = wanted.next()) {
    while (candidate && *candidate < *hash) candidate = present.next();
    if (candidate != hash) ++missing;
  }
  return missing;
}

}  // namespace sqlxml
