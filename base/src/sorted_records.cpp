#include "base/internal/sorted_records.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <queue>
#include <utility>

#include "base/internal/byte_cursor.hpp"
#include "base/internal/temporary_path.hpp"

namespace sqlxml {
namespace {

struct RecordHeader {
  std::uint64_t key_size;
  std::uint64_t data_size;
};

constexpr std::size_t records_per_index_entry = 16;
constexpr std::size_t max_tail_bytes = std::size_t{128} * 1024;
constexpr std::size_t max_unsorted_bytes = std::size_t{8} << 20U;
constexpr std::size_t max_merged_runs = 256;
// How much a read takes from the file, if it goes on from the last one and if it does not.
constexpr std::size_t long_read_bytes = std::size_t{32} * 1024;
constexpr std::size_t short_read_bytes = std::size_t{4} * 1024;

std::array<std::uint64_t, 2> prefix_of(std::string_view key) {
  std::array<char, 2 * sizeof(std::uint64_t)> bytes{};
  key.copy(bytes.data(), bytes.size());
  const auto words = std::bit_cast<std::array<std::uint64_t, 2>>(bytes);
  return {__builtin_bswap64(words[0]), __builtin_bswap64(words[1])};
}

}  // namespace

void append_sortable(std::string& key, std::uint64_t number) { append_big_endian(key, number); }

void SortedRecords::Log::append(std::string_view key, std::string_view data) {
  const auto header =
      std::bit_cast<std::array<char, sizeof(RecordHeader)>>(RecordHeader{key.size(), data.size()});
  tail_.append(header.data(), header.size()).append(key);
  const bool is_large = data.size() >= max_tail_bytes;
  if (!is_large) tail_.append(data);
  if (!is_large && tail_.size() < max_tail_bytes) return;
  write(tail_);
  tail_.clear();
  if (is_large) write(data);
}

void SortedRecords::Log::finish() {
  if (file_) write(std::exchange(tail_, {}));
  tail_.shrink_to_fit();
}

void SortedRecords::Log::write(std::string_view bytes) {
  if (!file_) file_ = make_scratch_file();
  file_->write(bytes);
  written_ += bytes.size();
}

std::string_view SortedRecords::Log::read(Place place, std::size_t size, Window& window) const {
  if (!file_) return std::string_view(tail_).substr(place, size);
  const Place end = window.start + window.bytes.size();
  if (place < window.start || place + size > end) {
    const bool goes_on = place >= window.start && place <= end + short_read_bytes;
    const std::size_t ahead = goes_on ? long_read_bytes : short_read_bytes;
    window.bytes.resize(std::min<std::uint64_t>(std::max(size, ahead), written_ - place));
    window.start = place;
    file_->read_at(place, window.bytes);
  }
  return {window.bytes.data() + (place - window.start), size};
}

void SortedRecords::add(std::string_view key, std::string_view data) {
  if (run_starts_.empty() && key >= last_key_) {
    if (++count_ % records_per_index_entry == 0) {
      if (!index_) index_ = std::make_unique<SortedRecords>();
      const auto place = std::bit_cast<std::array<char, sizeof(Place)>>(log_.size());
      index_->add(key, {place.data(), place.size()});
    }
    log_.append(key, data);
    last_key_ = key;
    return;
  }
  if (run_starts_.empty()) run_starts_.push_back(0);
  if (unsorted_bytes_.size() + key.size() + data.size() + unsorted_.size() * sizeof(Unsorted) >
      max_unsorted_bytes)
    write_run();
  unsorted_.push_back({prefix_of(key), unsorted_bytes_.size(), key.size(), data.size()});
  unsorted_bytes_.append(key).append(data);
}

void SortedRecords::write_run() {
  const std::string_view bytes = unsorted_bytes_;
  const auto key_of = [&](const Unsorted& record) { return bytes.substr(record.start, record.key_size); };
  std::ranges::sort(unsorted_, [&](const Unsorted& a, const Unsorted& b) {
    if (a.prefix[0] != b.prefix[0]) return a.prefix[0] < b.prefix[0];
    if (a.prefix[1] != b.prefix[1]) return a.prefix[1] < b.prefix[1];
    const int order = key_of(a).compare(key_of(b));
    // Only an empty record can start where the next one does.
    return order != 0 ? order < 0 : std::pair(a.start, a.data_size) < std::pair(b.start, b.data_size);
  });
  run_starts_.push_back(log_.size());
  for (const Unsorted& record : unsorted_)
    log_.append(key_of(record), bytes.substr(record.start + record.key_size, record.data_size));
  unsorted_.clear();
  unsorted_bytes_.clear();
}

void SortedRecords::finish() {
  if (!run_starts_.empty()) write_run();
  log_.finish();
  while (!run_starts_.empty()) {
    std::string().swap(unsorted_bytes_);
    std::vector<Unsorted>().swap(unsorted_);
    std::vector<Place> bounds = run_starts_;
    bounds.push_back(log_.size());
    SortedRecords merged;
    for (std::size_t first = 0; first + 1 < bounds.size(); first += max_merged_runs) {
      if (run_starts_.size() > max_merged_runs) merged.run_starts_.push_back(merged.log_.size());
      merge_runs(std::span(bounds).subspan(first, std::min(max_merged_runs + 1, bounds.size() - first)),
                 merged);
    }
    merged.log_.finish();
    *this = std::move(merged);
  }
  if (index_) index_->finish();
}

/// Merges the runs between `bounds`. If `merged` has runs of its own, they become its latest run.
void SortedRecords::merge_runs(std::span<const Place> bounds, SortedRecords& merged) const {
  struct Run {
    Reader reader;
    std::string key{};
    Record record{};
  };
  std::vector<Run> runs;
  while (runs.size() + 1 < bounds.size()) runs.push_back({Reader(*this)});
  const auto is_later = [&](std::size_t a, std::size_t b) {
    const int order = runs[a].key.compare(runs[b].key);
    return order > 0 || (order == 0 && a > b);
  };
  std::priority_queue<std::size_t, std::vector<std::size_t>, decltype(is_later)> heads(is_later);
  const auto move_to = [&](std::size_t index, Place place) {
    if (place == bounds[index + 1]) return;
    Run& run = runs[index];
    run.record = *run.reader.at(place);
    run.key = run.record.key;
    heads.push(index);
  };
  for (std::size_t i = 0; i < runs.size(); ++i) move_to(i, bounds[i]);

  Reader for_large_data(*this);  // So that no run's own window grows.
  while (!heads.empty()) {
    const std::size_t index = heads.top();
    heads.pop();
    Run& run = runs[index];
    const bool is_large = run.record.next - run.record.data > long_read_bytes;
    const std::string_view data = (is_large ? for_large_data : run.reader).data_of(run.record);
    if (merged.run_starts_.empty()) {
      merged.add(run.key, data);
    } else {
      merged.log_.append(run.key, data);
    }
    move_to(index, run.record.next);
  }
}

std::optional<SortedRecords::Record> SortedRecords::Reader::at(Place place) {
  const Log& log = records_->log_;
  if (place == log.size()) return std::nullopt;
  const auto header = load_little_endian<RecordHeader>(log.read(place, sizeof(RecordHeader), window_).data());
  const Place key = place + sizeof header;
  const Place data = key + header.key_size;
  return Record{log.read(key, header.key_size, window_), data, data + header.data_size};
}

std::optional<SortedRecords::Place> SortedRecords::Reader::scan(Place place, std::string_view key,
                                                                std::size_t count) {
  for (; count > 0; --count) {
    const std::optional<Record> record = at(place);
    if (!record || record->key >= key) return place;
    place = record->next;
  }
  return std::nullopt;
}

SortedRecords::Place SortedRecords::Reader::indexed_before(std::string_view key) {
  if (!records_->index_) return 0;
  if (!index_) index_ = std::make_unique<Reader>(*records_->index_);
  Place found = 0;
  std::optional<Record> entry = index_->at(index_->indexed_before(key));
  for (; entry && entry->key < key; entry = index_->at(entry->next))
    found = load_little_endian<Place>(index_->data_of(*entry).data());
  return found;
}

SortedRecords::Place SortedRecords::Reader::seek(std::string_view key) {
  std::optional<Place> place;
  if (seeks_in_order_ && key >= last_key_) place = scan(last_found_, key, 2 * records_per_index_entry);
  if (!place) place = scan(indexed_before(key), key, std::numeric_limits<std::size_t>::max());
  seeks_in_order_ = *place >= last_found_ && *place - last_found_ < long_read_bytes;
  last_found_ = *place;
  last_key_ = key;
  return *place;
}

}  // namespace sqlxml
